//! The `.ttp` files of the travelling thief benchmarks.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

pub struct Item {
    pub profit: i64,
    pub weight: i64,
    pub town: usize,
}

/// Towns count from 0, which is home.
pub struct Instance {
    pub towns: Vec<(f64, f64)>,
    pub items: Vec<Item>,
    pub capacity: i64,
    /// In hundredths: the speed with a full knapsack and with an empty one, and the rent for a unit of time.
    pub slowest: i64,
    pub fastest: i64,
    pub rent: i64,
}

impl Instance {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut header, mut towns, mut items, mut section) = (HashMap::new(), Vec::new(), Vec::new(), 0);
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..);
        for (line, number) in lines.filter(|(line, _)| !line.is_empty()) {
            let numbers: Option<Vec<f64>> = line.split_whitespace().map(|word| word.parse().ok()).collect();
            let is_count = |value: f64| (0.0..1e9).contains(&value) && value.fract() == 0.0;
            match (section, line.split_once(':'), numbers.as_deref()) {
                (0, ..) if line.starts_with("NODE_COORD_SECTION") => section = 1,
                (1, ..) if line.starts_with("ITEMS SECTION") => section = 2,
                (0, Some((key, value)), _) => _ = header.insert(key.trim(), (value.trim(), number)),
                (1, _, Some(&[index, x, y])) if index == towns.len() as f64 + 1.0 && x.abs() + y.abs() < 1e9 => {
                    towns.push((x, y));
                }
                (2, _, Some(row @ &[_, profit, weight, town])) if row.iter().copied().all(is_count) => {
                    ensure!((1..=towns.len()).contains(&(town as usize)), "line {number}: there is no town {town}");
                    items.push(Item { profit: profit as i64, weight: weight as i64, town: town as usize - 1 });
                }
                _ => bail!("line {number}: expected {}", ["`KEY: VALUE`", "the next town", "an item"][section]),
            }
        }
        let value = |key: &str| header.get(key).copied().with_context(|| format!("the line `{key}` is missing"));
        let scaled = |key: &str, factor: f64| {
            let (word, number): (&str, usize) = value(key)?;
            let fits = |value: &f64| (0.5..1e9).contains(value) && (value - value.round()).abs() < 1e-6;
            let scaled: Option<f64> = word.parse::<f64>().ok().map(|value| value * factor).filter(fits);
            let expected = || format!("line {number}: expected a positive multiple of {}", 1.0 / factor);
            scaled.map(|value| value.round() as i64).with_context(expected)
        };
        let (metric, number): (&str, usize) = value("EDGE_WEIGHT_TYPE")?;
        ensure!(metric == "CEIL_2D", "line {number}: only `CEIL_2D` is supported");
        for (key, found) in [("DIMENSION", towns.len()), ("NUMBER OF ITEMS", items.len())] {
            ensure!(scaled(key, 1.0)? == found as i64, "line {}: the file has {found}", value(key)?.1);
        }
        let [slowest, fastest, rent] = ["MIN SPEED", "MAX SPEED", "RENTING RATIO"].map(|key| scaled(key, 100.0));
        let capacity: i64 = scaled("CAPACITY OF KNAPSACK", 1.0)?;
        Ok(Self { towns, items, capacity, slowest: slowest?, fastest: fastest?, rent: rent? })
    }

    pub fn distance(&self, from: usize, to: usize) -> i64 {
        let ((x, y), (other_x, other_y)) = (self.towns[from], self.towns[to]);
        (x - other_x).hypot(y - other_y).ceil() as i64
    }

    /// The profit of the items that are taken, less the rent for a tour from home.
    pub fn gain(&self, tour: &[usize], takes: &[bool]) -> f64 {
        let (mut gain, mut load): (f64, i64) = (0.0, 0);
        for (&town, &next) in tour.iter().zip(tour.iter().cycle().skip(1)) {
            for (item, _) in self.items.iter().zip(takes).filter(|&(item, &is_taken)| is_taken && item.town == town) {
                (gain, load) = (gain + item.profit as f64, load + item.weight);
            }
            let speed: f64 = self.fastest as f64 - ((self.fastest - self.slowest) * load) as f64 / self.capacity as f64;
            gain -= (self.rent * self.distance(town, next)) as f64 / speed;
        }
        gain
    }
}
