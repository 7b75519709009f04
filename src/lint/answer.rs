//! Puts the questions of all rules to the prover together, and gives each rule its answers.

use rayon::prelude::*;

use super::context::{Context, Proved};
use super::data;
use super::formula::Formula;
use super::rules::Rule;
use super::suspicion::{Inquiry, Suspicion};
use crate::engine::prove::Verdict;

pub fn inquiries<'a>(context: &'a Context, search: Search) -> Vec<Inquiry<'a>> {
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
    let is_asked = |rule: &Rule| search == Search::Full || rule.definition().can_warn;
    let is_about_data =
        |rule: &Rule| matches!(rule, Rule::UnreachableValue | Rule::CoupledRegisters);
    let (about_data, others) = Rule::ALL
        .into_iter()
        .filter(is_asked)
        .partition(is_about_data);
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

#[derive(Clone, Copy, PartialEq)]
pub enum Search {
    /// For a preview of the warnings.
    Hasty,
    Full,
}

/// What the inquiries make of the design as written.
pub fn answer(context: &Context, inquiries: &[Inquiry], search: Search) -> Vec<Suspicion> {
    let goals: Vec<&Formula> = inquiries
        .iter()
        .flat_map(|inquiry| &inquiry.goals)
        .collect();
    let mut circuit = context.circuit.aig.clone();
    let verdicts = match search {
        Search::Hasty => context.decide_hastily(&mut circuit, goals.iter().copied()),
        Search::Full => context.decide(&mut circuit, goals.iter().copied()),
    };
    let proved: Vec<bool> = verdicts
        .iter()
        .map(|verdict| matches!(verdict, Verdict::Proved(_)))
        .collect();
    context.proved.get_or_init(|| {
        let mut never_true = Vec::new();
        for (&goal, verdict) in goals.iter().zip(&verdicts) {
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
