//! Disjoint sets of indices (union-find).

pub(crate) struct Sets(Vec<usize>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The lowest member of the set.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// False if the two were in one set already.
    pub fn join(&mut self, first: usize, second: usize) -> bool {
        let (first, second) = (self.find(first), self.find(second));
        self.0[first.max(second)] = first.min(second);
        first != second
    }

    /// The sets that are made of `members`, in the order of their lowest.
    pub fn groups(&mut self, members: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut sorted: Vec<(usize, usize)> = members.map(|member| (self.find(member), member)).collect();
        sorted.sort_unstable();
        sorted.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|own| own.1).collect()).collect()
    }
}
