use std::sync::Mutex;

use super::*;
use crate::base::files::Disk;
use crate::project::Request;

/// Nothing leads to its last state.
fn machine(name: &str) -> String {
    format!(
        "  reg [1:0] {name} = IDLE;
  always @(posedge clk)
    case ({name})
      IDLE: if (go) {name} <= BUSY;
      BUSY: {name} <= IDLE;
      DONE: {name} <= BUSY;
    endcase
  assign is_busy_{name} = {name} == BUSY;
"
    )
}

/// The signal of each finding as it is announced, and of each in the report.
fn announced_and_reported(project: &Project, edit: Option<Location>) -> [Vec<String>; 2] {
    let announced = Mutex::new(Vec::new());
    let check = Check {
        project,
        base: None,
        options: &Options {
            edit,
            ..Options::default()
        },
        stop: &Stop::default(),
        on_event: &|event| {
            if let Event::Found(finding) = event {
                announced.lock().unwrap().push(finding.signals[0].clone());
            }
        },
    };
    let report = check.modules(&[&project.modules[0]]).unwrap();
    let reported = report.findings.iter().map(|it| it.signals[0].clone());
    [announced.into_inner().unwrap(), reported.collect()]
}

#[test]
fn in_a_large_module_the_warning_near_an_edit_comes_first_and_the_report_is_the_same() {
    let text = format!(
        "module m(input clk, go, input [31:0] a, b, output [63:0] product, output is_busy_far, is_busy_near);
  localparam IDLE = 0, BUSY = 1, DONE = 2;
  assign product = a * b;
{}{}{}endmodule
",
        machine("far"),
        "\n".repeat(50),
        machine("near"),
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.v"), &text).unwrap();
    let request = Request {
        directory: folder.path().into(),
        paths: vec!["m.v".into()],
        ..Request::default()
    };
    let project = Project::discover(&request, &Disk).unwrap();
    // Where a transition might have been deleted.
    let gap = text.rfind("endcase").unwrap();
    let edit = project.texts[0].locate(gap..gap);

    let [mut plainly, report] = announced_and_reported(&project, None);
    assert_eq!(report, ["far", "near"]);
    let [mut after_edit, same_report] = announced_and_reported(&project, Some(edit));
    assert_eq!(after_edit.remove(0), "near");
    // The rest are worded side by side, and each is announced when it is ready.
    after_edit.sort();
    plainly.sort();
    assert_eq!(plainly, report);
    assert_eq!(after_edit, report);
    assert_eq!(same_report, report);
}
