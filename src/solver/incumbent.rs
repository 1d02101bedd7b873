//! The incumbent: the best layout of a job so far, with the tightest bounds so far.

use std::sync::Arc;

use super::interface::Solver;

pub struct Incumbent<S: Solver> {
    instance: Arc<S>,
    solution: Option<Arc<S::Solution>>,
    /// Whether it has gained since it was last taken.
    has_news: bool,
}

impl<S: Solver> Incumbent<S> {
    pub fn new(instance: Arc<S>) -> Self {
        Self {
            instance,
            solution: None,
            has_news: false,
        }
    }

    /// Keeps the better layout, and the tighter bounds of the two. Returns the incumbent then, and
    /// whether its layout is the challenger's. The challenger wins a tie, so that a run's last
    /// solution stands whatever it offered on the way.
    pub fn challenge(&mut self, challenger: S::Solution) -> (Arc<S::Solution>, bool) {
        let Some(holder) = self.solution.take() else {
            self.has_news = true;
            return (self.solution.insert(Arc::new(challenger)).clone(), true);
        };

        let (held_rank, new_rank) = (self.instance.rank(&holder), self.instance.rank(&challenger));
        let challenger_wins = new_rank >= held_rank;
        let (mut winner, loser) = if challenger_wins {
            (challenger, holder.clone())
        } else {
            ((*holder).clone(), Arc::new(challenger))
        };
        S::adopt_bounds(&mut winner, &loser);

        self.has_news |= new_rank > held_rank || S::summary(&winner) != S::summary(&holder);
        (
            self.solution.insert(Arc::new(winner)).clone(),
            challenger_wins,
        )
    }

    /// The incumbent, if it has gained since the last call.
    pub fn take_news(&mut self) -> Option<Arc<S::Solution>> {
        if !std::mem::take(&mut self.has_news) {
            return None;
        }
        self.solution.clone()
    }

    /// Forgets all but a solution that has been shown already.
    pub fn fall_back_on(&mut self, shown: Option<Arc<S::Solution>>) {
        self.solution = shown;
        self.has_news = false;
    }
}
