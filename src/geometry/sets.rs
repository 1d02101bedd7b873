//! Disjoint sets of indices (union-find, with path halving).

pub struct Sets {
    parents: Vec<usize>,
}

impl Sets {
    pub fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    /// The member that stands for the set of `member`.
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// The root of `kept` stands for both sets.
    pub fn join(&mut self, kept: usize, other: usize) {
        let [kept, other] = [kept, other].map(|member| self.root(member));
        self.parents[other] = kept;
    }
}
