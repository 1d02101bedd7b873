//! Stopping a search once it has long gained nothing.

/// Counts a search's rounds, and those since its last gain. It counts no time, so a search that
/// stops on it ends the same way on every machine.
///
/// A loop runs `while !stall.has_lasted(PATIENCE)`, calls [`Self::next_round`] once in each round,
/// and after that [`Self::note_gain`] if the round paid.
#[derive(Default)]
pub struct Stall {
    rounds: usize,
    last_gain: usize,
}

impl Stall {
    /// Counts a round, and returns its number. The first is 1.
    pub fn next_round(&mut self) -> usize {
        self.rounds += 1;
        self.rounds
    }

    /// Notes that the round last counted was a gain.
    pub fn note_gain(&mut self) {
        self.last_gain = self.rounds;
    }

    pub fn rounds_without_gain(&self) -> usize {
        self.rounds - self.last_gain
    }

    /// Whether the last `patience` rounds have all gained nothing.
    pub fn has_lasted(&self, patience: usize) -> bool {
        self.rounds_without_gain() >= patience
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_gain_renews_the_patience() {
        let mut stall = Stall::default();
        let mut round = 0;
        while !stall.has_lasted(3) {
            round = stall.next_round();
            if [2, 5, 9].contains(&round) {
                stall.note_gain();
            }
        }
        assert_eq!(round, 8);
    }
}
