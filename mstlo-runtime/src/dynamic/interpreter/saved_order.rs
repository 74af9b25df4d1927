//! The order in which the parts of an interpreter are saved.

use alloc::{boxed::Box, vec::Vec};

use mstlo_spec::{
    dag::{Dag, Reads, Term, Timing},
    plan::{Footprint, Op, Plan, Rule},
};

use super::{wires::Home, wiring::Wiring};
use crate::dynamic::saving::names::{Meanings, name};

/// Each list is in the order of its parts' names.
pub(super) struct SavedOrder {
    /// A name for the whole, and then those of all the lists.
    pub names: Box<[u64]>,
    /// The functions of the past.
    pub functions: Box<[usize]>,
    /// The places of the numbers that are held between rows, if something moves there.
    pub numbers: Box<[usize]>,
    pub readers: Box<[usize]>,
    /// The atoms that are held between timed rows.
    pub atoms: Box<[usize]>,
    /// Each with its group.
    pub kernels: Box<[(usize, Home)]>,
    /// Each with whether it has a track of its own.
    pub deciders: Box<[(usize, bool)]>,
}

/// Sorts parts by their names, and adds those to `names`.
fn by_name<T>(names: &mut Vec<u64>, parts: impl Iterator<Item = (u64, T)>) -> Box<[T]> {
    let mut parts = Vec::from_iter(parts);
    parts.sort_by_key(|part| part.0);
    names.extend(parts.iter().map(|part| part.0));
    parts.into_iter().map(|part| part.1).collect()
}

impl SavedOrder {
    /// `number_at` has the place of each term.
    pub fn new(
        dag: &Dag,
        plan: &Plan,
        footprint: Footprint,
        wiring: &Wiring,
        number_at: &[usize],
    ) -> Self {
        let meanings = Meanings::new(dag);
        let is_timed = matches!(dag.timing, Timing::Timed { .. });
        let settings = [
            is_timed.into(),
            dag.timing.tick() as u64,
            dag.single_precision.into(),
        ];
        let roots = dag.properties.iter().map(|it| meanings.nodes[it.root]);
        let mut names = Vec::from([name("spec", settings.into_iter().chain(roots))]);

        let functions = dag.past_functions().map(|it| meanings.terms[it.term]);
        let readers = match dag.has_past_functions() {
            true => dag.moments().readers,
            false => Vec::new(),
        };
        let numbers = (0..dag.terms.len())
            .filter(|&x| !readers.is_empty() && !matches!(dag.terms[x], Term::Const(_)))
            .map(|x| (meanings.terms[x], number_at[x]));
        let reader_names = readers.iter().map(|reader| {
            let reads = match reader.reads {
                Reads::Term(x) => meanings.terms[x],
                Reads::Node(p) => meanings.nodes[p],
            };
            name("reader", [reads, reader.thresholds.len() as u64])
        });
        let atoms = plan.atoms.iter().filter(|_| is_timed);

        let (pipeline, deciders) = match footprint {
            Footprint::Eager => (&plan.leaves, meanings.of_deciders(&plan.eager)),
            Footprint::Robustness | Footprint::Boolean | Footprint::Intervals => {
                (&plan.delayed, Vec::new())
            }
        };
        let kernels = pipeline
            .groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| {
                let steps = meanings
                    .of_steps(group, &plan.atoms)
                    .into_iter()
                    .zip(&group.steps);
                let kernels = steps.filter(|(_, step)| matches!(step.op, Op::Run { .. }));
                (kernels.zip(&wiring.groups[index].homes))
                    .map(move |(it, &home)| (it.0, (index, home)))
            });
        let rules = plan.eager.deciders.iter().map(|it| it.rule);
        let has_tracks = rules.map(|rule| !matches!(rule, Rule::Awaiting(..)));
        Self {
            functions: by_name(&mut names, functions.zip(0..)),
            numbers: by_name(&mut names, numbers),
            readers: by_name(&mut names, reader_names.zip(0..)),
            atoms: by_name(&mut names, atoms.map(|&p| meanings.nodes[p]).zip(0..)),
            kernels: by_name(&mut names, kernels),
            deciders: by_name(&mut names, deciders.into_iter().zip(has_tracks.enumerate())),
            names: names.into(),
        }
    }

    /// Its own size counts, since it lives on the heap.
    pub fn heap_bytes(&self) -> usize {
        let indices = [&self.functions, &self.numbers, &self.readers, &self.atoms];
        size_of::<Self>()
            + indices.map(|it| size_of_val(&**it)).iter().sum::<usize>()
            + size_of_val(&*self.names)
            + size_of_val(&*self.kernels)
            + size_of_val(&*self.deciders)
    }
}
