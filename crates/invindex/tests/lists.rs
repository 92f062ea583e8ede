//! Inverted lists against a dense table of counts, and against damage.

use std::{cmp::Reverse, ops::Range};

use flyset_invindex::{Error, InvertedLists, ListsBuilder, MAX_LISTS};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

/// The share of the sets in each list: roaring's bitmap and array containers, and an empty list.
const DENSITIES: [f64; LISTS] = [0.9, 0.3, 0.05, 0.001, 0.0];
const LISTS: usize = 5;
const DIRECTORY: usize = 16 + 12 * (LISTS + 1) + 4;

type Counts = Vec<(u32, [u32; LISTS])>;

fn random_counts(rng: &mut Rng, sets: impl Iterator<Item = u32>) -> Counts {
    let mut count = |density| match (rng.random_bool(density), rng.random_range(0..500)) {
        (false, _) => 0,
        (true, 0) => u32::MAX,
        (true, 1) => rng.random(),
        (true, _) => rng.random_range(1..10),
    };
    sets.map(|set| (set, DENSITIES.map(&mut count))).collect()
}

fn finish(builder: ListsBuilder) -> Vec<u8> {
    let mut bytes = Vec::new();
    builder.write_to(&mut bytes).unwrap();
    bytes
}

fn build(table: &Counts) -> Vec<u8> {
    let mut builder = ListsBuilder::new(LISTS);
    table.iter().for_each(|(set, counts)| builder.push(*set, counts.iter().copied().enumerate()).unwrap());
    finish(builder)
}

#[test]
fn queries_match_a_dense_table() {
    let sets = (0..140_000).filter(|set| set % 7 != 3).chain([1 << 24, u32::MAX - 1, u32::MAX]);
    let table = random_counts(&mut Rng::seed_from_u64(1), sets);
    let lists = InvertedLists::open(build(&table)).unwrap();
    assert_eq!((lists.len(), lists.verify()), (LISTS, Ok(())));
    let check = |chosen: &[usize]| {
        for min_count in (0..=11).chain([17, 1 << 31, u32::MAX]) {
            let passes = |counts: &[u32]| min_count == 0 || chosen.iter().any(|&list| counts[list] >= min_count);
            let expected: Vec<u32> = table.iter().filter(|(_, counts)| passes(counts)).map(|&(set, _)| set).collect();
            assert!(lists.union(chosen, min_count).unwrap().iter().eq(expected.iter().copied()));
            assert_eq!(lists.union_rows(chosen, min_count), Ok(expected));
        }
    };
    std::thread::scope(|scope| {
        for chosen in [&[][..], &[0], &[3], &[4], &[2, 3], &[1, 4, 1], &[0, 1, 2, 3, 4]] {
            scope.spawn(move || check(chosen));
        }
    });
    for list in 0..LISTS {
        let mut expected: Vec<_> = table.iter().map(|(set, counts)| (*set, counts[list])).collect();
        expected.retain(|&(_, count)| count > 0);
        expected.sort_by_key(|&(_, count)| Reverse(count));
        assert_eq!(lists.list(list), Ok(expected));
    }
}

#[test]
fn the_bytes_are_as_documented() {
    let mut builder = ListsBuilder::new(1);
    builder.push(0x0102, [(0, 2)]).unwrap();
    let bitmap = [0x3a, 0x30, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 16, 0, 0, 0, 2, 1];
    let mut expected = b"FLYLISTS\x01\0\0\0\x01\0\0\0".to_vec();
    for list in [bitmap.repeat(2), bitmap.to_vec()] {
        expected.extend((list.len() as u64).to_le_bytes());
        expected.extend(crc32fast::hash(&list).to_le_bytes());
    }
    expected.extend(crc32fast::hash(&expected).to_le_bytes());
    expected.extend(bitmap.repeat(3));
    assert_eq!(finish(builder), expected);
}

#[test]
fn an_index_can_be_empty() {
    for len in [0, 3] {
        let lists = InvertedLists::open(finish(ListsBuilder::new(len))).unwrap();
        assert_eq!((lists.len(), lists.union_rows(&[], 0)), (len, Ok(vec![])));
    }
}

#[test]
fn bad_input_is_an_error_and_changes_nothing() {
    let mut builder = ListsBuilder::new(LISTS);
    builder.push(4, [(2, 7), (0, 1)]).unwrap();
    assert_eq!(builder.push(4, []), Err(Error::Order { set: 4, previous: 4 }));
    assert_eq!(builder.push(1 << 20, [(5, 1), (0, 1)]), Err(Error::NoSuchList { list: 5, lists: 5 }));
    assert_eq!(builder.push(9, [(1, 1), (0, 1), (1, 2)]), Err(Error::Repeated { set: 9, list: 1 }));
    builder.push(5, []).unwrap();
    let bytes = finish(builder);
    assert_eq!(bytes, build(&vec![(4, [1, 0, 7, 0, 0]), (5, [0; LISTS])]));

    let lists = InvertedLists::open(bytes).unwrap();
    assert_eq!(lists.list(5), Err(Error::NoSuchList { list: 5, lists: 5 }));
    assert_eq!(lists.union(&[0, 5], 0), Err(Error::NoSuchList { list: 5, lists: 5 }));
    for lists in [MAX_LISTS + 1, usize::MAX] {
        let mut builder = ListsBuilder::new(lists);
        assert_eq!(builder.push(0, []), Err(Error::TooManyLists { lists }));
        assert!(builder.write_to(Vec::new()).is_err());
    }
}

fn small_index() -> Vec<u8> {
    build(&random_counts(&mut Rng::seed_from_u64(2), (0..400).map(|set| set * 500)))
}

#[test]
fn every_cut_and_every_changed_byte_is_an_error() {
    let (bytes, mut rng) = (small_index(), Rng::seed_from_u64(3));
    assert!(InvertedLists::open([&bytes[..], &[0]].concat()).is_err());
    for offset in 0..bytes.len() {
        assert!(InvertedLists::open(&bytes[..offset]).is_err());
        let mut damaged = bytes.clone();
        damaged[offset] ^= 1 << rng.random_range(0..8);
        match InvertedLists::open(damaged) {
            Err(_) => assert!(offset < DIRECTORY, "opening read byte {offset}"),
            Ok(lists) => {
                let failures = (0..LISTS).filter(|&list| lists.union(&[list], 1).is_err()).count();
                assert_eq!(failures + usize::from(lists.sets().is_err()), 1, "byte {offset}");
                assert!(lists.verify().is_err());
            }
        }
    }
}

#[test]
fn damage_under_a_right_checksum_is_an_error_or_a_consistent_list() {
    let (bytes, mut rng) = (small_index(), Rng::seed_from_u64(4));
    let first = DIRECTORY..DIRECTORY + u64::from_le_bytes(bytes[16..24].try_into().unwrap()) as usize;
    let seal = |bytes: &mut [u8], range: Range<usize>, at: usize| {
        let checksum = crc32fast::hash(&bytes[range]);
        bytes[at..at + 4].copy_from_slice(&checksum.to_le_bytes());
    };
    let (mut refused, mut accepted) = (0, 0);
    for offset in first.clone() {
        let mut damaged = bytes.clone();
        damaged[offset] ^= 1 << rng.random_range(0..8);
        seal(&mut damaged, first.clone(), 24);
        seal(&mut damaged, 0..DIRECTORY - 4, DIRECTORY - 4);
        let lists = InvertedLists::open(damaged).unwrap();
        let Ok(entries) = lists.list(0) else {
            refused += 1;
            continue;
        };
        let expected = entries.iter().filter(|&&(_, count)| count >= 3).map(|&(set, _)| set).collect();
        assert_eq!(lists.union(&[0], 3), Ok(expected));
        accepted += 1;
    }
    assert!(refused > 0 && accepted > 0);
}
