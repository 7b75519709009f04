//! From the user's files to results: discovery, both Yosys versions, limits and the cache.

mod black_boxes;
mod cache;
mod corpus;
mod elaboration;
mod files;
mod front_ends;
mod large;
mod outside_names;
mod placeholders;
mod process;
mod pruning;
mod setup;
mod start_values;

use std::ffi::OsString;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::sync::OnceLock;

use serde_json::Value;

use crate::support::{PQE, Run, Sandbox, repo};

/// Never holds 0x5a, because of the condition at 2:25.
const HOLE: &str = "module hole(input clk, input [7:0] d, output reg [7:0] q);
  always @(posedge clk) if (d != 8'h5a) q <= d;
endmodule
";

/// Debian's Yosys, which has no `read_slang`.
fn system_yosys() -> OsString {
    "yosys".into()
}

/// The Yosys that `pqe setup yosys` installs. `make test` has already done so.
fn pinned_yosys() -> OsString {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    let install = || {
        let chosen = std::env::var_os("PQE_YOSYS").map(PathBuf::from);
        if let Some(folder) = chosen.filter(|folder| folder.join("pyosys").is_dir()) {
            return folder;
        }
        let folder = repo(".tools/yosys");
        Sandbox::new()
            .pqe(&["setup", "yosys", "--into", folder.to_str().unwrap()])
            .exits(0);
        folder
    };
    FOLDER.get_or_init(install).into()
}

fn both_yosys() -> [OsString; 2] {
    [system_yosys(), pinned_yosys()]
}

impl Sandbox {
    /// `pqe check --format json`
    fn check_with(&self, yosys: &OsString, args: &[&str]) -> Run {
        Run::of(
            self.command(PQE)
                .env("PQE_YOSYS", yosys)
                .args(["check", "--format", "json"])
                .args(args),
        )
    }

    fn check_json(&self, args: &[&str]) -> Run {
        self.check_with(&pinned_yosys(), args)
    }

    /// A sandbox with one file.
    fn holding(name: &str, text: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write(name, text);
        sandbox
    }

    /// A shell script to use as Yosys.
    fn program(&self, name: &str, script: &str) -> OsString {
        self.write(name, format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(self.path(name), std::fs::Permissions::from_mode(0o755)).unwrap();
        // A child that another test's thread is starting may still hold the file open for writing.
        let copy = self.path(&format!("{name}.sh"));
        self.run("cp", &[name, copy.to_str().unwrap()]).exits(0);
        copy.into()
    }
}

impl Run {
    /// Each finding as `file:line:column`.
    fn places(&self) -> Vec<String> {
        let place = |finding: &Value| {
            let at = &finding["location"];
            format!(
                "{}:{}:{}",
                at["file"].as_str().unwrap(),
                at["line"],
                at["column"]
            )
        };
        self.json()["findings"]
            .as_array()
            .unwrap()
            .iter()
            .map(place)
            .collect()
    }

    /// One field of every finding, as JSON.
    fn each_finding(&self, field: &str) -> String {
        let report = self.json();
        let findings = report["findings"].as_array().unwrap().iter();
        findings.map(|finding| finding[field].to_string()).collect()
    }

    /// One field of a module, as JSON.
    #[track_caller]
    fn field(&self, module: &str, field: &str) -> String {
        self.module_named(module)[field].to_string()
    }

    #[track_caller]
    fn module_named(&self, name: &str) -> Value {
        let report = self.json();
        let found = report["modules"]
            .as_array()
            .unwrap()
            .iter()
            .find(|module| module["name"] == name);
        found
            .unwrap_or_else(|| panic!("no module {name}: {self:?}"))
            .clone()
    }
}
