//! What keys have in common: a prime, a modulus, or everything.

use std::collections::HashMap;

use dashu_int::UBig;
use dashu_int::ops::Gcd;

use super::batch_gcd::{batch_gcd, convert};
use super::finding::{Finding, Kind};
use super::work::Work;
use crate::key::stored::Stored;

/// How many gcds are spent on naming partners, a search that grows with the square.
const MAX_PAIRS: usize = 250_000;

/// The findings for each key. The work counts as `share` of the whole.
pub(super) fn check(keys: &[Stored], work: &Work<'_>, share: f64) -> Vec<Vec<Finding>> {
    let mut findings = vec![Vec::new(); keys.len()];
    // The keys that have each distinct modulus.
    let mut holders = Vec::new();
    let mut places = HashMap::new();
    let mut firsts = HashMap::new();
    for (i, key) in keys.iter().enumerate().filter(|(_, key)| key.n.bits() > 1) {
        let place = *places.entry(&key.n).or_insert(holders.len());
        holders.resize(places.len(), Vec::new());
        holders[place].push(i);
        let first = *firsts.entry((&key.n, &key.e)).or_insert(i);
        if first != i {
            let finding = Finding::note(Kind::Duplicate, "the same key was given before");
            findings[i].push(finding.involving(Some(first)));
        }
    }

    let moduli: Vec<UBig> = holders.iter().map(|group| convert(&keys[group[0]].n)).collect();
    let common = batch_gcd(&moduli, work, share);
    for ((group, common), partner) in holders.iter().zip(&common).zip(partners(&common)) {
        let differs = |i: &usize| keys[*i].e != keys[group[0]].e;
        let rival = group.iter().copied().find(differs);
        for &i in group {
            if let Some(rival) = rival {
                let text = "a key with another exponent has the same modulus, so the holder of either can break both";
                let other = if differs(&i) { group[0] } else { rival };
                findings[i].push(Finding::weak(Kind::SharedPrime, text).involving(Some(other)));
            }
            if !common.is_one() {
                let text = "it shares a prime with another key, so anyone can break both";
                let other = partner.map(|place| holders[place][0]);
                findings[i].push(Finding::weak(Kind::SharedPrime, text).involving(other));
            }
        }
    }
    findings
}

/// Given what each number shares with all the others, one other with which it shares something.
fn partners(common: &[UBig]) -> Vec<Option<usize>> {
    let sharing: Vec<usize> = (0..common.len()).filter(|&i| !common[i].is_one()).collect();
    let mut partners = vec![None; common.len()];
    let pair = |partners: &mut [Option<usize>], i: usize, j: usize| {
        partners[i].get_or_insert(j);
        partners[j].get_or_insert(i);
    };
    // Most often the shared part is one prime, and so the same on both sides.
    let mut firsts = HashMap::new();
    for &i in &sharing {
        let first = *firsts.entry(&common[i]).or_insert(i);
        if first != i {
            pair(&mut partners, i, first);
        }
    }
    let mut budget = 0..MAX_PAIRS;
    for &i in &sharing {
        if partners[i].is_none() {
            let mut others = sharing.iter().zip(&mut budget).map(|(&j, _)| j);
            if let Some(j) = others.find(|&j| j != i && !(&common[i]).gcd(&common[j]).is_one()) {
                pair(&mut partners, i, j);
            }
        }
    }
    partners
}
