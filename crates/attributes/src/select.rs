//! Finding the sets that a condition admits.
//!
//! A test is worked out on as few rows as it can be: on the dictionary while it reads one column, then on the sets, and
//! on the vectors only if a column differs within a set.

use std::ops::Range;

use crate::{
    column::{Column, NULL_CODE},
    condition::Comparison,
    like::Pattern,
    row_set::RowSet,
    tags,
    value::{AttributeType, Value},
};

/// A [`Condition`](crate::Condition) whose names and types have been checked.
#[derive(Clone, Debug)]
pub struct Selector(pub(crate) Test);

/// Columns are positions among the attributes.
#[derive(Clone, Debug)]
pub(crate) enum Test {
    Constant(bool),
    Values(usize, ValueTest),
    Columns(usize, Comparison, usize),
    Fails(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

/// A boolean says which outcome passes. Null fails all but `IsNull(true)`.
#[derive(Clone, Debug)]
pub(crate) enum ValueTest {
    Compare(Comparison, Value),
    In(Vec<Value>, bool),
    Like(Pattern, bool),
    IsNull(bool),
}

impl Selector {
    /// A bit for each set, from the lowest of the first word: whether the condition is true of one of its vectors.
    ///
    /// `columns` has an entry for each attribute that the condition was bound to, which is `None` if that is null in all
    /// these sets. Set `i` has the vectors `offsets[i]..offsets[i + 1]`, and at least one.
    ///
    /// # Panics
    /// If a column is missing, or was made for other offsets.
    pub fn admit(&self, columns: &[Option<Column<'_>>], offsets: &[u64]) -> Vec<u64> {
        let table = Table { columns, offsets };
        let passed = table.stored_rows(table.run(&self.0));
        let sets = match passed.grain {
            Grain::Vectors => RowSet::from_fn(table.sets(), |set| passed.rows.contains_any(table.span(set))),
            _ => table.refine(passed, Grain::Sets).rows,
        };
        sets.into_words()
    }

    /// The vectors of which the condition is true, given the same. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn admit_vectors(&self, columns: &[Option<Column<'_>>], offsets: &[u64]) -> RowSet {
        let table = Table { columns, offsets };
        table.refine(table.stored_rows(table.run(&self.0)), Grain::Vectors).rows
    }
}

/// What a bit stands for, from the coarsest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grain {
    Everything,
    /// Those of this column.
    Codes(usize),
    Sets,
    Vectors,
}

/// The rows that pass a test.
struct Passed {
    grain: Grain,
    rows: RowSet,
}

impl Passed {
    fn constant(passes: bool) -> Self {
        Self { grain: Grain::Everything, rows: if passes { RowSet::all(1) } else { RowSet::none(1) } }
    }
}

struct Table<'a> {
    columns: &'a [Option<Column<'a>>],
    offsets: &'a [u64],
}

impl Table<'_> {
    fn run(&self, test: &Test) -> Passed {
        match test {
            Test::Constant(passes) => Passed::constant(*passes),
            Test::Values(at, test) => match &self.columns[*at] {
                Some(column) => Passed { grain: Grain::Codes(*at), rows: codes_that_pass(column, test) },
                None => Passed::constant(matches!(test, ValueTest::IsNull(true))),
            },
            Test::Columns(left, comparison, right) => match (&self.columns[*left], &self.columns[*right]) {
                (Some(left), Some(right)) => self.compare(left, *comparison, right),
                _ => Passed::constant(false),
            },
            Test::Fails(test) => {
                let Passed { grain, rows } = self.run(test);
                Passed { grain, rows: rows.complement(self.len(grain)) }
            }
            Test::All(parts) => self.join(parts, Passed::constant(true), RowSet::intersect),
            Test::Any(parts) => self.join(parts, Passed::constant(false), RowSet::unite),
        }
    }

    fn join(&self, parts: &[Test], neutral: Passed, join_rows: fn(&mut RowSet, &RowSet)) -> Passed {
        let join_two = |a: Passed, b: Passed| {
            let is_alike = a.grain == b.grain || a.grain.min(b.grain) == Grain::Everything;
            let (a, b) = if is_alike { (a, b) } else { (self.stored_rows(a), self.stored_rows(b)) };
            let grain = a.grain.max(b.grain);
            let mut joined = self.refine(a, grain);
            let other = self.refine(b, grain);
            join_rows(&mut joined.rows, &other.rows);
            joined
        };
        // Parts of one grain are joined first, so that the codes of each column are read once.
        let mut by_grain: Vec<Passed> = Vec::new();
        for passed in parts.iter().map(|part| self.run(part)) {
            let joined = match by_grain.iter().position(|other| other.grain == passed.grain) {
                Some(at) => join_two(by_grain.swap_remove(at), passed),
                None => passed,
            };
            by_grain.push(joined);
        }
        by_grain.into_iter().reduce(join_two).unwrap_or(neutral)
    }

    /// Turns a column's codes into the sets or the vectors that have them.
    fn stored_rows(&self, passed: Passed) -> Passed {
        let Grain::Codes(at) = passed.grain else { return passed };
        let Some(column) = &self.columns[at] else { return passed };
        let grain = if column.is_by_vector { Grain::Vectors } else { Grain::Sets };
        Passed { grain, rows: column.rows_with(&passed.rows) }
    }

    /// The same rows at a finer grain. Codes are not refined here.
    fn refine(&self, passed: Passed, grain: Grain) -> Passed {
        let rows = match passed.grain {
            own if own == grain => passed.rows,
            Grain::Everything if passed.rows.is_empty() => RowSet::none(self.len(grain)),
            Grain::Everything => RowSet::all(self.len(grain)),
            _ => {
                let mut vectors = RowSet::none(self.len(Grain::Vectors));
                for sets in passed.rows.runs() {
                    vectors.insert_range(self.offsets[sets.start] as usize..self.offsets[sets.end] as usize);
                }
                vectors
            }
        };
        Passed { grain, rows }
    }

    fn compare(&self, left: &Column<'_>, comparison: Comparison, right: &Column<'_>) -> Passed {
        let holds = |set: usize, vector: usize| {
            let [left, right] = [left, right].map(|it| it.value(it.code(if it.is_by_vector { vector } else { set })));
            left.compare(&right).is_some_and(|order| comparison.holds(order))
        };
        if !left.is_by_vector && !right.is_by_vector {
            return Passed { grain: Grain::Sets, rows: RowSet::from_fn(self.sets(), |set| holds(set, 0)) };
        }
        let mut set = 0;
        let rows = RowSet::from_fn(self.len(Grain::Vectors), |vector| {
            set += usize::from(vector == self.span(set).end);
            holds(set, vector)
        });
        Passed { grain: Grain::Vectors, rows }
    }

    fn len(&self, grain: Grain) -> usize {
        match grain {
            Grain::Everything => 1,
            Grain::Codes(at) => self.columns[at].as_ref().map_or(1, Column::code_count),
            Grain::Sets => self.sets(),
            Grain::Vectors => self.offsets.last().map_or(0, |&vectors| vectors as usize),
        }
    }

    fn sets(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    #[inline]
    fn span(&self, set: usize) -> Range<usize> {
        self.offsets[set] as usize..self.offsets[set + 1] as usize
    }
}

fn codes_that_pass(column: &Column<'_>, test: &ValueTest) -> RowSet {
    let not_null = NULL_CODE + 1..column.code_count();
    let mut codes = RowSet::none(not_null.end);
    let has_tags = column.kind() == AttributeType::Tags;
    let mut insert_if_tagged = |matches: &dyn Fn(&str) -> bool| {
        let tagged = not_null.clone().filter(|&code| tags::split(column.text(code)).any(matches));
        tagged.for_each(|code| codes.insert_range(code..code + 1));
    };
    let is = |value: &Value, tag: &str| matches!(value, Value::Text(text) if text == tag);
    let wanted = match test {
        ValueTest::Compare(comparison, value) if has_tags => {
            insert_if_tagged(&|tag| is(value, tag));
            comparison.equal
        }
        ValueTest::In(values, wanted) if has_tags => {
            insert_if_tagged(&|tag| values.iter().any(|value| is(value, tag)));
            *wanted
        }
        ValueTest::Like(pattern, wanted) if has_tags => {
            insert_if_tagged(&|tag| pattern.matches(tag));
            *wanted
        }
        ValueTest::Compare(comparison, value) => {
            let equal = column.codes_of(value);
            let less = not_null.start..equal.start;
            let greater = equal.end..not_null.end;
            let runs = [(comparison.less, less), (comparison.equal, equal), (comparison.greater, greater)];
            runs.into_iter().filter(|(passes, _)| *passes).for_each(|(_, run)| codes.insert_range(run));
            true
        }
        ValueTest::In(values, wanted) => {
            values.iter().for_each(|value| codes.insert_range(column.codes_of(value)));
            *wanted
        }
        ValueTest::Like(pattern, wanted) => {
            let candidates = column.codes_starting_with(&pattern.prefix());
            if pattern.is_prefix_alone() {
                codes.insert_range(candidates);
            } else {
                let matches = |&code: &usize| str::from_utf8(column.text(code)).is_ok_and(|text| pattern.matches(text));
                let matching = column.codes_holding(pattern.needle(), candidates).filter(matches);
                matching.for_each(|code| codes.insert_range(code..code + 1));
            }
            *wanted
        }
        ValueTest::IsNull(wanted) => {
            codes.insert_range(NULL_CODE..not_null.start);
            *wanted
        }
    };
    if wanted {
        return codes;
    }
    // Null fails the opposite test too.
    codes.insert_range(NULL_CODE..not_null.start);
    codes.complement(not_null.end)
}
