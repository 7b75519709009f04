//! Puts the questions of all rules to the prover together, and gives each rule its answers.

use rayon::prelude::*;

use super::context::{Context, Proved};
use super::data;
use super::formula::Formula;
use super::rules::Rule;
use super::suspicion::{Inquiry, Suspicion};
use crate::engine::aig::Aig;
use crate::engine::prove::Verdict;

pub fn inquiries<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let inquire = |rule: Rule| match rule.definition().invariants {
        Some(inquire) => inquire(context),
        None => Vec::new(),
    };
    let of_rules = |rules: Vec<Rule>| -> Vec<Inquiry> {
        rules
            .into_par_iter()
            .with_max_len(1)
            .flat_map_iter(inquire)
            .collect()
    };
    let is_about_data =
        |rule: &Rule| matches!(rule, Rule::UnreachableValue | Rule::CoupledRegisters);
    let (about_data, others) = Rule::ALL.into_iter().partition(is_about_data);
    let (mut inquiries, more) = rayon::join(
        || {
            // Else each of these rules would set out to find them.
            data::words(context);
            of_rules(about_data)
        },
        || of_rules(others),
    );
    inquiries.extend(more);
    inquiries
}

#[derive(Clone, Copy)]
pub enum Search {
    Hasty,
    Full,
}

/// What the inquiries make of the design as written.
pub fn answer(context: &Context, inquiries: &[Inquiry], search: Search) -> Vec<Suspicion> {
    let (circuit, verdicts) = decide(context, inquiries, search);
    conclude(context, inquiries, circuit, &verdicts)
}

/// The same after a full search, and what rules prove on their own. Those must be done before `context.proved` is set, as they read it.
pub fn answer_with_own_proofs(context: &Context, inquiries: &[Inquiry]) -> Vec<Suspicion> {
    let provers = Rule::ALL
        .into_iter()
        .filter_map(|rule| rule.definition().own_proofs);
    let ((circuit, verdicts), own) = rayon::join(
        || decide(context, inquiries, Search::Full),
        || Vec::from_iter(provers.flat_map(|prove| prove(context))),
    );
    let mut suspicions = conclude(context, inquiries, circuit, &verdicts);
    suspicions.extend(own);
    suspicions
}

fn goals<'i>(inquiries: &'i [Inquiry]) -> impl Iterator<Item = &'i Formula> {
    inquiries.iter().flat_map(|inquiry| &inquiry.goals)
}

/// The circuit with the goals built into it, and a verdict for each.
fn decide(context: &Context, inquiries: &[Inquiry], search: Search) -> (Aig, Vec<Verdict>) {
    let mut circuit = context.circuit.aig.clone();
    let verdicts = match search {
        Search::Hasty => context.decide_hastily(&mut circuit, goals(inquiries)),
        Search::Full => context.decide(&mut circuit, goals(inquiries)),
    };
    (circuit, verdicts)
}

fn conclude(
    context: &Context,
    inquiries: &[Inquiry],
    circuit: Aig,
    verdicts: &[Verdict],
) -> Vec<Suspicion> {
    let proved: Vec<bool> = verdicts
        .iter()
        .map(|verdict| matches!(verdict, Verdict::Proved(_)))
        .collect();
    context.proved.get_or_init(|| {
        let mut never_true = Vec::new();
        for (goal, verdict) in goals(inquiries).zip(verdicts) {
            if let Verdict::Proved(proof) = verdict {
                never_true.push((goal.clone(), proof.clone()));
            }
        }
        Proved {
            circuit,
            goals: never_true,
        }
    });
    let mut suspicions = Vec::new();
    let mut first = 0;
    for inquiry in inquiries {
        let own = first..first + inquiry.goals.len();
        suspicions.extend((inquiry.conclude)(&proved[own.clone()]));
        context.count_undecided(usize::from(
            verdicts[own.clone()].contains(&Verdict::Undecided),
        ));
        first = own.end;
    }
    suspicions
}
