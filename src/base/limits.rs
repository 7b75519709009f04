//! Bounds on what a project may cost, set well above real use. docs/verilog.md lists them.

use serde::Deserialize;

/// Of a source file, a header, a memory image, a file list or `pqe.toml`.
pub const FILE_BYTES: u64 = 64 << 20;
/// Of one file after preprocessing, counting what inactive branches and empty macros skip.
pub const TOKENS: usize = 10_000_000;
/// Of includes and macros within each other, and of file lists.
pub const NESTING: usize = 64;
/// Of brackets and `begin` blocks.
pub const BRACKET_DEPTH: usize = 2_000;
/// Files and folders looked at in a search for a header, a package or a macro.
pub const SEARCH_ENTRIES: usize = 50_000;
/// Of the RTLIL text of one Yosys run.
pub const NETLIST_BYTES: u64 = 512 << 20;
/// Different sets of parameters that one module is checked with.
pub const VARIANTS: usize = 32;

/// For one Yosys run: the `[limits]` of `pqe.toml`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct YosysLimits {
    pub yosys_seconds: u32,
    pub yosys_megabytes: u32,
}

impl Default for YosysLimits {
    fn default() -> YosysLimits {
        YosysLimits {
            yosys_seconds: 120,
            yosys_megabytes: 4096,
        }
    }
}

impl YosysLimits {
    /// For a module's first run. One that needs more waits until the others are done.
    /// That wastes the first run, so unless time is short it is meant only for a module that runs away.
    pub fn first_try(self, is_time_short: bool) -> YosysLimits {
        self.at_most(if is_time_short { 5 } else { 40 }, 1536)
    }

    /// For a run with values that we chose, which may be nonsense.
    pub fn trial(self) -> YosysLimits {
        self.at_most(10, 1536)
    }

    fn at_most(self, seconds: u32, megabytes: u32) -> YosysLimits {
        YosysLimits {
            yosys_seconds: self.yosys_seconds.min(seconds),
            yosys_megabytes: self.yosys_megabytes.min(megabytes),
        }
    }
}
