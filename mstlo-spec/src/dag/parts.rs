//! What some formulas are made of, and DAGs of those parts alone.

use super::{Dag, Named, NodeId, Property, Term};

/// Which of a DAG's elements some formulas are made of, by index.
pub struct Parts {
    /// By node.
    pub nodes: Vec<bool>,
    /// By term.
    pub terms: Vec<bool>,
    /// By signal.
    pub signals: Vec<bool>,
    /// By param.
    pub params: Vec<bool>,
}

impl Parts {
    /// The parts of the formulas `roots`, themselves included.
    pub fn of(dag: &Dag, roots: impl IntoIterator<Item = NodeId>) -> Self {
        let mut parts = Self {
            nodes: vec![false; dag.nodes.len()],
            terms: vec![false; dag.terms.len()],
            signals: vec![false; dag.signals.len()],
            params: vec![false; dag.params.len()],
        };
        roots.into_iter().for_each(|root| parts.nodes[root] = true);
        for (id, &node) in dag.nodes.iter().enumerate().rev() {
            if parts.nodes[id] {
                node.terms().for_each(|x| parts.terms[x] = true);
                node.operands().for_each(|p| parts.nodes[p] = true);
            }
        }
        for (id, &term) in dag.terms.iter().enumerate().rev() {
            if !parts.terms[id] {
                continue;
            }
            term.operands().for_each(|x| parts.terms[x] = true);
            if let Some(signal) = term.signal() {
                parts.signals[signal] = true;
            } else if let Term::Param(param) = term {
                parts.params[param] = true;
            }
        }
        parts
    }
}

impl Dag {
    /// A DAG with the same inputs, whose properties are the formulas `roots`, named by number.
    /// It refuses no row that this one takes.
    #[must_use]
    pub fn with_roots(&self, roots: &[NodeId]) -> Self {
        let (horizons, unguarded) = (self.horizons(), self.unguarded());
        let properties = roots.iter().enumerate().map(|(index, &root)| Property {
            name: index.to_string(),
            doc: String::new(),
            text: String::new(),
            root,
            horizon: horizons[root],
            is_guarded: !unguarded[root],
        });
        let mut part = Self {
            properties: properties.collect(),
            lets: Vec::new(),
            ..self.clone()
        };
        part.prune();
        part
    }

    /// A DAG with the same inputs, and only the properties at these indices.
    #[must_use]
    pub fn with_properties(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut part = self.clone();
        let kept = indices.into_iter().map(|it| self.properties[it].clone());
        part.properties = kept.collect();
        part.prune();
        part
    }

    /// Drops the terms, nodes and `let`s that no property reaches.
    pub fn prune(&mut self) {
        let parts = Parts::of(self, self.roots());
        let (term, node) = (new_indices(&parts.terms), new_indices(&parts.nodes));
        let terms = self.terms.iter().zip(&parts.terms).filter(|it| *it.1);
        self.terms = terms.map(|(old, _)| old.renumbered(|x| term[x])).collect();
        let nodes = self.nodes.iter().zip(&parts.nodes).filter(|it| *it.1);
        let nodes = nodes.map(|(&old, _)| old.renumbered(|x| term[x], |p| node[p]));
        self.nodes = nodes.collect();
        self.implications.retain(|&id| parts.nodes[id]);
        self.implications.iter_mut().for_each(|id| *id = node[*id]);
        for property in &mut self.properties {
            property.root = node[property.root];
        }
        self.lets.retain_mut(|named| match &mut named.value {
            Named::Number(x) => parts.terms[std::mem::replace(x, term[*x])],
            Named::Formula(p) => parts.nodes[std::mem::replace(p, node[*p])],
        });
        for (signal, used) in self.signals.iter_mut().zip(parts.signals) {
            signal.used = used;
        }
    }

    /// Drops the signals that no property reads.
    pub fn drop_unused_signals(&mut self) {
        let used: Vec<bool> = self.signals.iter().map(|signal| signal.used).collect();
        let index = new_indices(&used);
        self.signals.retain(|signal| signal.used);
        for signal in self.terms.iter_mut().filter_map(Term::signal_mut) {
            *signal = index[*signal];
        }
    }
}

/// The index that each element has once only the `kept` ones are left.
fn new_indices(kept: &[bool]) -> Vec<usize> {
    let number = |next: &mut usize, &kept| Some(std::mem::replace(next, *next + usize::from(kept)));
    kept.iter().scan(0, number).collect()
}
