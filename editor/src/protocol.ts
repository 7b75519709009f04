// What the server adds to LSP. docs/formats.md describes it.

export const STATUS = "pqe/status";
export const EXPLAIN = "pqe.explain";

export interface Status {
  uri: string;
  state: "checking" | "refining" | "idle";
  modules: number;
  warnings: number;
  undecided: number;
  failure: string | null;
  notes: string[];
  yosysMissing: boolean;
}

export interface Explanation {
  finding: Finding;
  assumptions: string[];
}

export interface Finding {
  rule: string;
  module: string;
  message: string;
  invariant: string;
  /** The invariant is what should hold, and the test a run that breaks it. */
  shows_fault?: boolean;
  location: { file: string; line: number };
  label: string;
  notes: string[];
  test?: Test;
}

export interface Test {
  clocks: Clock[];
  signals: Signal[];
  reset_cycles: number;
  overridden: number[];
}

export interface Clock {
  name: string;
  rising: boolean;
  ticks: boolean[];
}

export interface Signal {
  name: string;
  is_input: boolean;
  /** Binary digits for each cycle. */
  values: string[];
  /** The values in the design as written, if they differ. */
  actual?: string[];
}
