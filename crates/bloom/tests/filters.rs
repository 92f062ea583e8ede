//! Filters, scans and tables against versions that work one bit at a time.

use flyset_bloom::{Backend, BinaryFilter, CountFilter, Error, Form, Kind, MAX_BITS, Sketches, Table};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const LENGTHS: [usize; 14] = [1, 7, 63, 64, 65, 256, 300, 512, 513, 960, 1024, 2048, 2500, MAX_BITS];
const FORMS: [Form; 3] = [Form::Dense, Form::Coo, Form::Csr];

fn random_code(rng: &mut Rng, bits: usize, density: f64) -> Vec<bool> {
    (0..bits).map(|_| rng.random_bool(density)).collect()
}

fn pack(codes: &[Vec<bool>]) -> Vec<u64> {
    let word = |bits: &[bool]| bits.iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit));
    codes.iter().flat_map(|code| code.chunks(64).map(word)).collect()
}

fn sums(bits: usize, codes: &[Vec<bool>]) -> Vec<u32> {
    (0..bits).map(|position| codes.iter().filter(|code| code[position]).count() as u32).collect()
}

fn nonzero(counts: &[u32]) -> Vec<(usize, u32)> {
    counts.iter().copied().enumerate().filter(|&(_, count)| count > 0).collect()
}

#[test]
fn filters_are_the_sum_and_the_or_of_their_codes() {
    let mut rng = Rng::seed_from_u64(1);
    for bits in LENGTHS {
        let mut filter = CountFilter::new(bits).unwrap();
        for size in [9, 0, 1, 4] {
            let codes: Vec<_> = (0..size).map(|_| random_code(&mut rng, bits, 0.15)).collect();
            let counts = sums(bits, &codes);
            filter.clear();
            codes.chunks(2).for_each(|codes| filter.insert(&pack(codes)).unwrap());
            assert_eq!(filter.counts(), counts);
            assert_eq!(filter.nonzero().collect::<Vec<_>>(), nonzero(&counts));
            assert_eq!(filter.sketch().words(), pack(&[counts.iter().map(|&count| count > 0).collect()]));
            assert_eq!(filter.sketch().count_ones(), nonzero(&counts).len());
            assert_eq!(BinaryFilter::from_codes(bits, &pack(&codes)), Ok(filter.sketch()));

            let mut order: Vec<usize> = (0..bits).collect();
            order.sort_by(|&a, &b| counts[b].cmp(&counts[a]));
            for n in [0, 1, 3, bits / 2, bits, usize::MAX] {
                assert_eq!(filter.strongest(n)[..], order[..n.min(bits)]);
            }
        }
    }
}

#[test]
fn counters_pass_sixteen_bits() {
    assert_eq!(CountFilter::from_codes(2, &vec![0b10; 70_000]).unwrap().counts(), [0, 70_000]);
}

#[test]
fn every_backend_scans_and_selects_like_a_sort() {
    let mut rng = Rng::seed_from_u64(2);
    for bits in LENGTHS {
        // Short filters get rows enough for several batches, and many ties.
        let size = (1_500_000 / bits).clamp(24, 20_000);
        let query = random_code(&mut rng, bits, 0.3);
        let mut table = vec![query.iter().map(|bit| !bit).collect(), query.clone()];
        table.extend((2..size).map(|_| random_code(&mut rng, bits, 0.3)));
        let rows: Vec<u32> = (0..size as u32).filter(|&row| row < 8 || rng.random_bool(0.6)).collect();
        let distance = |row: u32| query.iter().zip(&table[row as usize]).filter(|(a, b)| a != b).count() as u32;
        let truth: Vec<_> = rows.iter().map(|&row| (row, distance(row))).collect();
        let mut ranked = truth.clone();
        ranked.sort_by_key(|&(_, distance)| distance);

        let words = pack(&table);
        let sketches = Sketches::new(bits, &words).unwrap();
        let filter = |row: usize| BinaryFilter::from_codes(bits, &pack(&table[row..=row])).unwrap();
        let query = filter(1);
        assert_eq!(query.hamming(&filter(2)), Ok(truth[2].1));
        for backend in Backend::available() {
            let mut out = vec![7; 3];
            for len in [rows.len(), 0, 1, 2, 3, 4, 7] {
                let (rows, expected): (Vec<u32>, Vec<u32>) = truth[..len].iter().rev().copied().unzip();
                sketches.distances(backend, &query, &rows, &mut out).unwrap();
                assert_eq!(out, expected, "{backend}, {bits} bits");
            }
            for count in [0, 1, 10, rows.len() / 2, rows.len() - 1, rows.len(), usize::MAX] {
                let mut expected = ranked[..count.min(rows.len())].to_vec();
                expected.sort();
                assert_eq!(sketches.nearest(backend, &query, &rows, count), Ok(expected), "{backend}, {bits} bits");
            }
            assert_eq!(sketches.nearest(backend, &query, &[], 5), Ok(vec![]));
        }
    }
}

#[test]
fn bits_in_a_tables_padding_count_as_differences() {
    let query = BinaryFilter::from_codes(1, &[]).unwrap();
    assert_eq!(Sketches::new(1, &[u64::MAX]).unwrap().nearest(Backend::PORTABLE, &query, &[0], 1), Ok(vec![(0, 64)]));
}

#[test]
fn forms_convert_without_loss_and_have_their_predicted_size() {
    let mut rng = Rng::seed_from_u64(3);
    for (bits, kind) in [1, 65, 1024, MAX_BITS].into_iter().flat_map(|bits| [(bits, Kind::Count), (bits, Kind::Binary)])
    {
        let mut tables = FORMS.map(|form| Table::new(kind, form, bits).unwrap());
        let mut truth = Vec::new();
        for (size, density) in [(0, 0.0), (5, 0.1), (0, 0.0), (2, 1.0), (0, 0.0)] {
            let codes: Vec<_> = (0..size).map(|_| random_code(&mut rng, bits, density)).collect();
            let filter = CountFilter::from_codes(bits, &pack(&codes)).unwrap();
            tables.iter_mut().for_each(|table| table.push(&filter).unwrap());
            let most = if kind == Kind::Count { u32::MAX } else { 1 };
            truth.push(nonzero(&sums(bits, &codes).iter().map(|&count| count.min(most)).collect::<Vec<_>>()));
        }
        let nonzeros = truth.iter().map(|row| row.len() as u64).sum();
        for (table, form) in tables.iter().zip(FORMS) {
            assert_eq!((0..5).map(|row| table.row(row).unwrap()).collect::<Vec<_>>(), truth);
            assert_eq!(table.row(5), Err(Error::Row { row: 5, rows: 5 }));
            assert_eq!((table.form(), table.nonzeros()), (form, nonzeros));
            assert_eq!(table.size_in_bytes(), form.size_in_bytes(kind, 5, bits, nonzeros));
            assert_eq!(FORMS.map(|form| table.to_form(form)), tables);
        }
    }
    assert_eq!(FORMS.map(|form| form.size_in_bytes(Kind::Count, u64::MAX, usize::MAX, u64::MAX)), [u64::MAX; 3]);
}

#[test]
fn bad_input_is_an_error() {
    for bits in [0, MAX_BITS + 1, usize::MAX] {
        assert_eq!(CountFilter::new(bits), Err(Error::Bits { bits }));
        assert_eq!(Sketches::new(bits, &[]).err(), Some(Error::Bits { bits }));
        assert_eq!(Table::new(Kind::Count, Form::Csr, bits), Err(Error::Bits { bits }));
    }
    let mut filter = CountFilter::new(65).unwrap();
    assert_eq!(filter.insert(&[1, 1, 1]), Err(Error::Ragged { words: 3, bits: 65 }));
    assert_eq!(filter.insert(&[1, 1, 1, 2]), Err(Error::StrayBit { code: 1, bits: 65 }));
    assert_eq!(filter.counts(), [0; 65]);
    assert_eq!(Sketches::new(65, &[0; 3]).err(), Some(Error::Ragged { words: 3, bits: 65 }));

    let (query, other) = (filter.sketch(), BinaryFilter::from_codes(66, &[]).unwrap());
    let (sketches, backend) = (Sketches::new(65, &[0; 6]).unwrap(), Backend::PORTABLE);
    assert_eq!(query.hamming(&other), Err(Error::Width { expected: 65, found: 66 }));
    assert_eq!(
        Table::new(Kind::Count, Form::Coo, 9).unwrap().push(&filter),
        Err(Error::Width { expected: 9, found: 65 })
    );
    assert_eq!(sketches.nearest(backend, &other, &[0], 1), Err(Error::Width { expected: 65, found: 66 }));
    assert_eq!(sketches.nearest(backend, &query, &[0, 3], 0), Err(Error::Row { row: 3, rows: 3 }));
    assert_eq!(sketches.nearest(backend, &query, &[0, 1, 1], 1), Err(Error::Order { row: 1, previous: 1 }));
    assert_eq!(sketches.distances(backend, &query, &[3, 0], &mut Vec::new()), Err(Error::Row { row: 3, rows: 3 }));
}
