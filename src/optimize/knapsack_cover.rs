//! The cheapest choice of bins whose capacities add up to a demand, by branch and bound.

/// Once it has a cover, a search takes no more steps than this: about a millisecond.
const MOST_STEPS: usize = 200_000;

/// Equal bins.
#[derive(Clone, Copy)]
pub struct Bins {
    pub capacity: f64,
    pub cost: f64,
    pub quantity: usize,
}

pub struct Cover {
    /// How many of each are taken.
    pub counts: Vec<usize>,
    /// No choice costs less. It is the cost of this one, unless the search was cut short.
    pub least_cost: f64,
}

/// `None` if all the bins together hold too little.
pub fn cheapest(bins: &[Bins], demand: f64) -> Option<Cover> {
    let mut ranked: Vec<usize> = (0..bins.len())
        .filter(|&index| bins[index].capacity > 0.0 && bins[index].quantity > 0)
        .collect();
    ranked.sort_by(|&a, &b| {
        let (a, b) = (&bins[a], &bins[b]);
        let by_price = (a.cost / a.capacity).total_cmp(&(b.cost / b.capacity));
        by_price.then(b.capacity.total_cmp(&a.capacity))
    });

    let mut search = Search {
        bins,
        counts: vec![0; bins.len()],
        best_counts: None,
        best_cost: f64::INFINITY,
        steps: 0,
    };
    search.branch(&ranked, demand, 0.0);
    Some(Cover {
        least_cost: if search.is_spent() {
            search.relaxed_cost(&ranked, demand)
        } else {
            search.best_cost
        },
        counts: search.best_counts?,
    })
}

struct Search<'a> {
    bins: &'a [Bins],
    counts: Vec<usize>,
    best_counts: Option<Vec<usize>>,
    best_cost: f64,
    steps: usize,
}

impl Search<'_> {
    fn is_spent(&self) -> bool {
        self.steps > MOST_STEPS && self.best_counts.is_some()
    }

    /// Covers `demand` with the `ranked` bins, of which the first is the cheapest for its capacity.
    fn branch(&mut self, ranked: &[usize], demand: f64, cost: f64) {
        if demand <= 0.0 {
            if cost < self.best_cost {
                (self.best_cost, self.best_counts) = (cost, Some(self.counts.clone()));
            }
            return;
        }
        let Some((&index, dearer)) = ranked.split_first() else {
            return;
        };

        let own = self.bins[index];
        let most = own.quantity.min((demand / own.capacity).ceil() as usize);
        for count in (0..=most).rev() {
            if self.is_spent() {
                break;
            }
            self.steps += ranked.len();
            let demand = demand - count as f64 * own.capacity;
            let cost = cost + count as f64 * own.cost;
            // Each bin fewer is made up for by dearer ones, so the bound only rises from here.
            if demand > 0.0 && cost + self.relaxed_cost(dearer, demand) >= self.best_cost {
                break;
            }
            self.counts[index] = count;
            self.branch(dearer, demand, cost);
        }
        self.counts[index] = 0;
    }

    /// The cost if a share of a bin could be bought.
    fn relaxed_cost(&self, ranked: &[usize], mut demand: f64) -> f64 {
        let mut cost = 0.0;
        for own in ranked.iter().map(|&index| &self.bins[index]) {
            let quantity = own.quantity as f64;
            if demand <= quantity * own.capacity {
                return cost + own.cost * demand / own.capacity;
            }
            cost += quantity * own.cost;
            demand -= quantity * own.capacity;
        }
        f64::INFINITY
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::testing::seeded;

    #[test]
    fn it_agrees_with_trying_every_choice() {
        let mut random = seeded(1);
        for _ in 0..300 {
            let bins = [(); 4].map(|()| Bins {
                capacity: f64::from(random.random_range(0..20)),
                cost: f64::from(random.random_range(0..20)),
                quantity: random.random_range(0..4),
            });
            let demand = f64::from(random.random_range(1..70));
            let cost_of = |counts: &[usize]| {
                let taken = || bins.iter().zip(counts);
                let sum = |of: fn(&Bins) -> f64| -> f64 {
                    taken().map(|(own, &count)| count as f64 * of(own)).sum()
                };
                let is_in_stock = taken().all(|(own, &count)| count <= own.quantity);
                (is_in_stock && sum(|own| own.capacity) >= demand).then(|| sum(|own| own.cost))
            };

            let choices = (0..256).map(|choice| [0, 2, 4, 6].map(|shift| choice >> shift & 3));
            let least = choices.filter_map(|own| cost_of(&own)).reduce(f64::min);
            let cover = cheapest(&bins, demand);
            assert_eq!(cover.as_ref().map(|own| own.least_cost), least);
            assert_eq!(cover.and_then(|own| cost_of(&own.counts)), least);
        }
    }
}
