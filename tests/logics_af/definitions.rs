//! Small random frameworks, and their extensions as bit sets, straight from the definitions.

use fastrand::Rng;
use modsys::{formats::Framework, logics::argumentation::Semantics};

#[derive(Debug)]
pub struct Small {
    pub count: u32,
    attacks: Vec<(u32, u32)>,
}

pub fn bits(extension: &[u32]) -> u32 {
    assert!(extension.is_sorted_by(|a, b| a < b), "{extension:?} is not in ascending order");
    extension.iter().map(|argument| 1 << argument).sum()
}

impl Small {
    /// Uniform attacks would mostly give one component and one extension. So attacks are often mutual, some keep to
    /// a cluster or run one way between clusters, and often no argument is left unattacked.
    pub fn random(seed: u64, most: u32) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (count, clusters, mutual) = (rng.u32(..=most).max(rng.u32(..=most)), rng.u32(1..4), rng.u8(..4));
        let (mut attacks, attack_all, is_layered) = (Vec::new(), rng.bool(), rng.bool());
        for index in 0..count + rng.u32(..=count) {
            let target = if attack_all && index < count { index } else { rng.u32(..count) };
            let is_near = |from: &u32| *from % clusters == target % clusters;
            let from = std::iter::repeat_with(|| rng.u32(..count)).find(|from| is_near(from) || is_layered).unwrap();
            if from % clusters <= target % clusters && (from != target || rng.bool()) {
                attacks.push((from, target));
                attacks.extend((is_near(&from) && rng.u8(..4) < mutual).then_some((target, from)));
            }
        }
        Self { count, attacks }
    }

    pub fn framework(&self) -> Framework {
        Framework::new(self.count, self.attacks.iter().copied()).unwrap()
    }

    /// In ascending order.
    pub fn extensions(&self, semantics: Semantics) -> Vec<u32> {
        let all = (1 << self.count) - 1;
        let targets = |set: u32| self.attacks.iter().filter(|a| set >> a.0 & 1 == 1).fold(0, |t, a| t | 1 << a.1);
        let defended = |set: u32| all & !targets(all & !targets(set));
        let range = |set: u32| set | targets(set);
        let sets = |keep: &dyn Fn(u32) -> bool| (0..=all).filter(|&s| s & targets(s) == 0 && keep(s)).collect();
        let complete: Vec<u32> = sets(&|set| defended(set) == set);
        match semantics {
            Semantics::Complete => complete,
            Semantics::Preferred => maximal(complete, |set| set),
            Semantics::Grounded => maximal(complete, |set| !set),
            Semantics::Stable => sets(&|set| range(set) == all),
            Semantics::SemiStable => maximal(complete, range),
            Semantics::Stage => maximal(sets(&|_| true), range),
            Semantics::Admissible => sets(&|set| set & !defended(set) == 0),
            Semantics::ConflictFree => sets(&|_| true),
            Semantics::Ideal => {
                let shared = self.extensions(Semantics::Preferred).iter().fold(all, |shared, set| shared & set);
                maximal(sets(&|set| set & !(defended(set) & shared) == 0), |set| set)
            }
            _ => panic!("{semantics:?} has no definition here"),
        }
    }
}

fn maximal(sets: Vec<u32>, measure: impl Fn(u32) -> u32) -> Vec<u32> {
    let measures: Vec<u32> = sets.iter().map(|&set| measure(set)).collect();
    let is_beaten = |own: u32| measures.iter().any(|&rival| rival != own && rival & own == own);
    sets.into_iter().filter(|&set| !is_beaten(measure(set))).collect()
}
