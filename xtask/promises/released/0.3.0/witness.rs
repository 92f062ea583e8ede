// Frozen: what flyset 0.3.0 promises. Written by `cargo xtask promises --freeze`, and never edited.
fn f1(it: *mut flyset::Attribute) -> *mut flyset_attributes::Attribute { it }
fn f2(it: *mut flyset::AttributeType) -> *mut flyset_attributes::AttributeType { it }
fn f3(it: *mut flyset::AxisOrder) -> *mut flyset_vecset::AxisOrder { it }
fn f4(it: *mut flyset::Backend) -> *mut flyset_simd::Backend { it }
fn f5(it: &flyset::BuildOptions) { let flyset::BuildOptions { .. } = it; }
fn f6() -> fn() -> flyset::BuildOptions { <flyset::BuildOptions>::new }
fn f7() -> fn(flyset::BuildOptions, usize) -> flyset::BuildOptions { <flyset::BuildOptions>::dimension }
fn f8() -> fn(flyset::BuildOptions, flyset_hausdorff::Metric) -> flyset::BuildOptions { <flyset::BuildOptions>::metric }
fn f9() -> fn(flyset::BuildOptions, bool) -> flyset::BuildOptions { <flyset::BuildOptions>::normalize }
fn f10() -> fn(flyset::BuildOptions, flyset_vecset::AxisOrder) -> flyset::BuildOptions { <flyset::BuildOptions>::geo }
fn f11() -> fn(flyset::BuildOptions, flyset::Storage) -> flyset::BuildOptions { <flyset::BuildOptions>::storage }
fn f12() -> fn(flyset::BuildOptions, flyset::HasherKind) -> flyset::BuildOptions { <flyset::BuildOptions>::hasher }
fn f13() -> fn(flyset::BuildOptions, usize) -> flyset::BuildOptions { <flyset::BuildOptions>::bits }
fn f14() -> fn(flyset::BuildOptions, usize) -> flyset::BuildOptions { <flyset::BuildOptions>::winners }
fn f15() -> fn(flyset::BuildOptions, bool) -> flyset::BuildOptions { <flyset::BuildOptions>::paper }
fn f16() -> fn(flyset::BuildOptions, u64) -> flyset::BuildOptions { <flyset::BuildOptions>::seed }
fn f17() -> fn(flyset::BuildOptions, flyset::Model) -> flyset::BuildOptions { <flyset::BuildOptions>::model }
fn f18(a0: flyset::BuildOptions, a1: impl IntoIterator<Item = impl Into<String>>) -> flyset::BuildOptions { <flyset::BuildOptions>::coordinate_names(a0, a1) }
fn f19() -> fn(flyset::BuildOptions, flyset_record::Crs) -> flyset::BuildOptions { <flyset::BuildOptions>::crs }
fn f20() -> fn(flyset::BuildOptions, bool) -> flyset::BuildOptions { <flyset::BuildOptions>::replace }
fn f21(it: flyset::BuildOptions) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f22(it: *mut flyset::Condition) -> *mut flyset_attributes::Condition { it }
fn f23(it: *mut flyset::Crs) -> *mut flyset_record::Crs { it }
fn f24(it: *mut flyset::Decider) -> *mut flyset_hausdorff::Decider { it }
fn f25(it: &flyset::DeletedRows) { let flyset::DeletedRows { rows, sets, .. } = it; let _: *const usize = rows; let _: *const usize = sets; }
fn f26(it: flyset::DeletedRows) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f27(it: *mut flyset::Entries) -> *mut flyset_vecset::Entries { it }
fn f28(it: &flyset::Error) { match it {
    flyset::Error::Dimension { expected, found } => { let _: *const usize = expected; let _: *const usize = found; }
    flyset::Error::DuplicateId { id, first, second } => { let _: *const String = id; let _: *const usize = first; let _: *const usize = second; }
    flyset::Error::IdExists { id } => { let _: *const String = id; }
    flyset::Error::HalfRange { id, vector, value } => { let _: *const String = id; let _: *const usize = vector; let _: *const f32 = value; }
    flyset::Error::CompactRange { id, vector, value, storage } => { let _: *const String = id; let _: *const usize = vector; let _: *const f32 = value; let _: *const &'static str = storage; }
    flyset::Error::AttributeConflict { name, kind, found } => { let _: *const String = name; let _: *const flyset_attributes::AttributeType = kind; let _: *const String = found; }
    flyset::Error::AttributeCount { name, found, vectors } => { let _: *const String = name; let _: *const usize = found; let _: *const usize = vectors; }
    flyset::Error::EmptyId { set } => { let _: *const usize = set; }
    flyset::Error::UnknownId { id } => { let _: *const String = id; }
    flyset::Error::NoSets => { }
    flyset::Error::Parameter { name, value, needs } => { let _: *const &'static str = name; let _: *const String = value; let _: *const String = needs; }
    flyset::Error::Limit { what, found, limit } => { let _: *const &'static str = what; let _: *const u64 = found; let _: *const u64 = limit; }
    flyset::Error::Exists { dir } => { let _: *const std::path::PathBuf = dir; }
    flyset::Error::NoParts { dir } => { let _: *const std::path::PathBuf = dir; }
    flyset::Error::ForeignFilter => { }
    flyset::Error::UnnamedMetric => { }
    flyset::Error::PaperMemory { vectors } => { let _: *const usize = vectors; }
    flyset::Error::Threads { reason } => { let _: *const String = reason; }
    flyset::Error::Cancelled => { }
    flyset::Error::TimedOut => { }
    flyset::Error::EarlierFailure => { }
    flyset::Error::NewerFeature { dir, feature } => { let _: *const std::path::PathBuf = dir; let _: *const String = feature; }
    flyset::Error::Store(a0) => { let _: *const flyset_store::Error = a0; }
    flyset::Error::Vectors(a0) => { let _: *const flyset_vecset::Error = a0; }
    flyset::Error::Attributes(a0) => { let _: *const flyset_attributes::Error = a0; }
    flyset::Error::Distance(a0) => { let _: *const flyset_hausdorff::Error = a0; }
    flyset::Error::Hash(a0) => { let _: *const flyset_biohash::Error = a0; }
    flyset::Error::Bloom(a0) => { let _: *const flyset_bloom::Error = a0; }
    flyset::Error::Lists(a0) => { let _: *const flyset_invindex::Error = a0; }
    flyset::Error::Codes(a0) => { let _: *const flyset_quant::Error = a0; }
    flyset::Error::Tree(a0) => { let _: *const flyset_points::Error = a0; }
    flyset::Error::Residuals(a0) => { let _: *const flyset_residual::Error = a0; }
    flyset::Error::Backend(a0) => { let _: *const flyset_simd::Error = a0; }
    _ => {}
} }
fn f29(it: flyset::Error) -> impl From<flyset_attributes::Error> + From<flyset_biohash::Error> + From<flyset_bloom::Error> + From<flyset_hausdorff::Error> + From<flyset_invindex::Error> + From<flyset_points::Error> + From<flyset_quant::Error> + From<flyset_residual::Error> + From<flyset_simd::Error> + From<flyset_store::Error> + From<flyset_vecset::Error> + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f30(it: &flyset::Evaluation) { let flyset::Evaluation { queries, recall, recall_error, worst_recall, latency, exact_latency, .. } = it; let _: *const usize = queries; let _: *const f64 = recall; let _: *const f64 = recall_error; let _: *const f64 = worst_recall; let _: *const flyset::Latency = latency; let _: *const flyset::Latency = exact_latency; }
fn f31(it: flyset::Evaluation) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f32(it: &flyset::Explanation) { let flyset::Explanation { backend, plans, steps, seconds, .. } = it; let _: *const &'static str = backend; let _: *const Vec<String> = plans; let _: *const Vec<flyset::Step> = steps; let _: *const f64 = seconds; }
fn f33(it: flyset::Explanation) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f34(it: *mut flyset::Favours) -> *mut flyset_hausdorff::Favours { it }
fn f35(it: &flyset::Filter) { let flyset::Filter { .. } = it; }
fn f36() -> fn(flyset::Filter, &flyset::Filter) -> Result<flyset::Filter, flyset::Error> { <flyset::Filter>::and }
fn f37() -> fn(&flyset::Filter) -> usize { <flyset::Filter>::admitted }
fn f38() -> fn(&flyset::Filter) -> usize { <flyset::Filter>::unknown }
fn f39(it: flyset::Filter) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f40(it: &flyset::Found) { let flyset::Found { hits, explanation, .. } = it; let _: *const Vec<flyset::Hit> = hits; let _: *const Option<flyset::Explanation> = explanation; }
fn f41(it: flyset::Found) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f42(it: &flyset::HasherKind) { match it {
    flyset::HasherKind::Bio => { }
    flyset::HasherKind::Fly => { }
    _ => {}
} }
const fn f43() -> &'static [flyset::HasherKind] { <flyset::HasherKind>::ALL }
fn f44() -> fn(flyset::HasherKind) -> &'static str { <flyset::HasherKind>::name }
fn f45(it: flyset::HasherKind) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::str::FromStr<Err = flyset::Error> { it }
fn f46<'de>(it: flyset::HasherKind) -> impl serde::de::Deserialize<'de> { it }
fn f47(it: &flyset::Hit) { let flyset::Hit { id, distance, matching, stretch, .. } = it; let _: *const String = id; let _: *const f64 = distance; let _: *const Option<flyset_hausdorff::Matching> = matching; let _: *const Option<flyset_hausdorff::Stretch> = stretch; }
fn f48(it: flyset::Hit) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f49(it: &flyset::Index) { let flyset::Index { .. } = it; }
fn f50() -> fn(&flyset::Index, &flyset_vecset::VecSets, &flyset::Search<'_>) -> Result<Vec<flyset::Found>, flyset::Error> { <flyset::Index>::search_batch }
fn f51(a0: &flyset::Index, a1: &[impl AsRef<str> + Sync], a2: &flyset::Search<'_>) -> Result<Vec<flyset::Found>, flyset::Error> { <flyset::Index>::search_batch_like(a0, a1, a2) }
fn f52(a0: impl AsRef<std::path::Path>, a1: &flyset::BuildOptions) -> Result<flyset::Index, flyset::Error> { <flyset::Index>::create(a0, a1) }
fn f53() -> fn(&flyset::Index, &flyset_vecset::VecSets, &flyset::Search<'_>) -> Result<flyset::Evaluation, flyset::Error> { <flyset::Index>::evaluate }
fn f54() -> fn(&flyset::Index, usize, &flyset::Search<'_>) -> Result<flyset::Evaluation, flyset::Error> { <flyset::Index>::evaluate_stored }
fn f55(a0: &flyset::Index, a1: impl IntoIterator<Item = impl AsRef<str>>) -> flyset::Filter { <flyset::Index>::only(a0, a1) }
fn f56(a0: &flyset::Index, a1: impl IntoIterator<Item = impl AsRef<str>>) -> flyset::Filter { <flyset::Index>::except(a0, a1) }
fn f57() -> fn(&flyset::Index, &flyset_attributes::Condition) -> Result<flyset::Filter, flyset::Error> { <flyset::Index>::matching }
fn f58() -> fn(&flyset::Index, &flyset_attributes::Condition) -> Result<flyset::Filter, flyset::Error> { <flyset::Index>::matching_rows }
fn f59<'this>() -> fn(&'this flyset::Index) -> &'this std::path::Path { <flyset::Index>::dir }
fn f60() -> fn(&flyset::Index) -> Result<(), flyset::Error> { <flyset::Index>::verify_sets }
fn f61() -> fn(&flyset::Index) -> usize { <flyset::Index>::len }
fn f62() -> fn(&flyset::Index) -> bool { <flyset::Index>::is_empty }
fn f63() -> fn(&flyset::Index) -> usize { <flyset::Index>::dim }
fn f64() -> fn(&flyset::Index) -> flyset_hausdorff::Metric { <flyset::Index>::metric }
fn f65() -> fn(&flyset::Index) -> Option<flyset_vecset::AxisOrder> { <flyset::Index>::geo }
fn f66() -> fn(&flyset::Index, &str) -> bool { <flyset::Index>::contains }
fn f67() -> fn(&flyset::Index, &str) -> Result<flyset_vecset::VecSets, flyset::Error> { <flyset::Index>::get }
fn f68() -> fn(&flyset::Index, &str) -> Result<Vec<String>, flyset::Error> { <flyset::Index>::texts }
fn f69() -> fn(&flyset::Index, &str) -> Result<Vec<flyset_vecset::Part>, flyset::Error> { <flyset::Index>::parts }
fn f70<'this>() -> fn(&'this flyset::Index) -> &'this [flyset_attributes::Attribute] { <flyset::Index>::attributes }
fn f71() -> fn(&flyset::Index, &str, &str) -> Result<Vec<flyset_attributes::Value>, flyset::Error> { <flyset::Index>::attribute }
fn f72<'this>() -> fn(&'this flyset::Index) -> Option<&'this flyset::Model> { <flyset::Index>::model }
fn f73<'this>() -> fn(&'this flyset::Index) -> &'this [String] { <flyset::Index>::coordinate_names }
fn f74<'this>() -> fn(&'this flyset::Index) -> Option<&'this flyset_record::Crs> { <flyset::Index>::crs }
fn f75<E: From<flyset::Error>>(a0: &flyset::Index, a1: impl FnMut(&str, flyset_vecset::VecSet<'_>) -> Result<(), E>) -> Result<(), E> { <flyset::Index>::for_each_set::<E>(a0, a1) }
fn f76<'this>(a0: &'this flyset::Index) -> impl Iterator<Item = std::borrow::Cow<'this, str>> { <flyset::Index>::ids(a0) }
fn f77() -> fn(&flyset::Index) -> flyset::Info { <flyset::Index>::info }
fn f78() -> fn(&flyset::Index, &flyset::Hit) -> Result<Vec<flyset::Match>, flyset::Error> { <flyset::Index>::matches }
fn f79(a0: impl AsRef<std::path::Path>) -> Result<flyset::Index, flyset::Error> { <flyset::Index>::open(a0) }
fn f80() -> fn(&mut flyset::Index) -> Result<bool, flyset::Error> { <flyset::Index>::reload }
fn f81(a0: impl AsRef<std::path::Path>) -> Result<(), flyset::Error> { <flyset::Index>::verify(a0) }
fn f82<'a>() -> fn(&'a flyset::Index, &flyset::Search<'a>) -> Result<flyset::Pairs<'a>, flyset::Error> { <flyset::Index>::pairs }
fn f83() -> fn(&flyset::Index, flyset_vecset::VecSet<'_>, &flyset::Search<'_>) -> Result<flyset::Found, flyset::Error> { <flyset::Index>::search }
fn f84() -> fn(&flyset::Index, &str, &flyset::Search<'_>) -> Result<flyset::Found, flyset::Error> { <flyset::Index>::search_like }
fn f85() -> fn(&flyset::Index, flyset_vecset::VecSet<'_>, &flyset::Search<'_>) -> Result<Vec<String>, flyset::Error> { <flyset::Index>::biofilter }
fn f86() -> fn(&flyset::Index, &str, usize) -> Vec<String> { <flyset::Index>::similar_ids }
fn f87() -> fn(&mut flyset::Index, &dyn flyset_hausdorff::Monotone) -> Result<(), flyset::Error> { <flyset::Index>::calibrate }
fn f88() -> fn(&mut flyset::Index, &dyn flyset_hausdorff::Monotone, &flyset_vecset::VecSets) -> Result<(), flyset::Error> { <flyset::Index>::calibrate_on }
fn f89(a0: &mut flyset::Index, a1: &dyn flyset_hausdorff::Monotone, a2: Option<&flyset_vecset::VecSets>, a3: impl FnMut(flyset::Progress) -> std::ops::ControlFlow<()>) -> Result<(), flyset::Error> { <flyset::Index>::calibrate_with(a0, a1, a2, a3) }
fn f90(it: flyset::Index) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f91(it: &flyset::IndexBuilder) { let flyset::IndexBuilder { .. } = it; }
fn f92(a0: impl AsRef<std::path::Path>, a1: &flyset::BuildOptions) -> Result<flyset::IndexBuilder, flyset::Error> { <flyset::IndexBuilder>::create(a0, a1) }
fn f93() -> fn(&mut flyset::IndexBuilder, &flyset_record::Record<'_>) -> Result<(), flyset::Error> { <flyset::IndexBuilder>::add_record }
fn f94() -> fn(&mut flyset::IndexBuilder, flyset_vecset::VecSet<'_>) -> Result<(), flyset::Error> { <flyset::IndexBuilder>::add }
fn f95() -> fn(&mut flyset::IndexBuilder, &str, flyset_vecset::VecSet<'_>) -> Result<(), flyset::Error> { <flyset::IndexBuilder>::add_with_id }
fn f96(a0: &mut flyset::IndexBuilder, a1: &[impl AsRef<str>]) -> Result<(), flyset::Error> { <flyset::IndexBuilder>::keep_texts(a0, a1) }
fn f97(a0: &mut flyset::IndexBuilder, a1: &str, a2: impl IntoIterator<Item = impl Into<flyset_attributes::Value>>) -> Result<(), flyset::Error> { <flyset::IndexBuilder>::keep_attribute(a0, a1, a2) }
fn f98() -> fn(&mut flyset::IndexBuilder, &flyset_attributes::Attribute) -> Result<(), flyset::Error> { <flyset::IndexBuilder>::declare_attribute }
fn f99() -> fn(flyset::IndexBuilder) -> Result<flyset::Index, flyset::Error> { <flyset::IndexBuilder>::finish }
fn f100(a0: flyset::IndexBuilder, a1: impl FnMut(flyset::Progress) -> std::ops::ControlFlow<()>) -> Result<flyset::Index, flyset::Error> { <flyset::IndexBuilder>::finish_with(a0, a1) }
fn f101(it: flyset::IndexBuilder) -> impl Send + Sync + std::fmt::Debug { it }
fn f102(it: &flyset::IndexWriter) { let flyset::IndexWriter { .. } = it; }
fn f103(a0: impl AsRef<std::path::Path>) -> Result<flyset::IndexWriter, flyset::Error> { <flyset::IndexWriter>::open(a0) }
fn f104(a0: impl AsRef<std::path::Path>, a1: std::time::Duration, a2: impl FnMut() -> std::ops::ControlFlow<()>) -> Result<flyset::IndexWriter, flyset::Error> { <flyset::IndexWriter>::open_waiting(a0, a1, a2) }
fn f105<'this>() -> fn(&'this flyset::IndexWriter) -> &'this flyset::Index { <flyset::IndexWriter>::index }
fn f106() -> fn(&mut flyset::IndexWriter, &flyset_record::Record<'_>) -> Result<String, flyset::Error> { <flyset::IndexWriter>::add_record }
fn f107() -> fn(&mut flyset::IndexWriter, &flyset_record::Record<'_>) -> Result<String, flyset::Error> { <flyset::IndexWriter>::replace_record }
fn f108() -> fn(&mut flyset::IndexWriter, &flyset_record::Record<'_>) -> Result<String, flyset::Error> { <flyset::IndexWriter>::append_record }
fn f109() -> fn(&mut flyset::IndexWriter, flyset_vecset::VecSet<'_>) -> Result<String, flyset::Error> { <flyset::IndexWriter>::add }
fn f110() -> fn(&mut flyset::IndexWriter, &str, flyset_vecset::VecSet<'_>) -> Result<(), flyset::Error> { <flyset::IndexWriter>::add_with_id }
fn f111() -> fn(&mut flyset::IndexWriter, &str, flyset_vecset::VecSet<'_>) -> Result<(), flyset::Error> { <flyset::IndexWriter>::replace }
fn f112<'a>(a0: &mut flyset::IndexWriter, a1: &str, a2: impl IntoIterator<Item = (&'a str, impl IntoIterator<Item = impl Into<flyset_attributes::Value>>)>) -> Result<(), flyset::Error> { <flyset::IndexWriter>::set_attributes(a0, a1, a2) }
fn f113(a0: &mut flyset::IndexWriter, a1: &[impl AsRef<str>]) -> Result<(), flyset::Error> { <flyset::IndexWriter>::keep_texts(a0, a1) }
fn f114(a0: &mut flyset::IndexWriter, a1: &str, a2: impl IntoIterator<Item = impl Into<flyset_attributes::Value>>) -> Result<(), flyset::Error> { <flyset::IndexWriter>::keep_attribute(a0, a1, a2) }
fn f115() -> fn(&mut flyset::IndexWriter, &flyset_attributes::Attribute) -> Result<(), flyset::Error> { <flyset::IndexWriter>::declare_attribute }
fn f116() -> fn(&mut flyset::IndexWriter, &flyset_attributes::Condition) -> Result<usize, flyset::Error> { <flyset::IndexWriter>::delete_matching }
fn f117() -> fn(&mut flyset::IndexWriter, &flyset_attributes::Condition) -> Result<flyset::DeletedRows, flyset::Error> { <flyset::IndexWriter>::delete_rows }
fn f118() -> fn(&mut flyset::IndexWriter, flyset_hausdorff::Metric) -> Result<(), flyset::Error> { <flyset::IndexWriter>::set_metric }
fn f119() -> fn(&mut flyset::IndexWriter, &str) -> Result<(), flyset::Error> { <flyset::IndexWriter>::delete }
fn f120() -> fn(&mut flyset::IndexWriter) { <flyset::IndexWriter>::flush }
fn f121() -> fn(&mut flyset::IndexWriter) { <flyset::IndexWriter>::compact }
fn f122() -> fn(flyset::IndexWriter) -> Result<flyset::Index, flyset::Error> { <flyset::IndexWriter>::commit }
fn f123(a0: flyset::IndexWriter, a1: impl FnMut(flyset::Progress) -> std::ops::ControlFlow<()>) -> Result<flyset::Index, flyset::Error> { <flyset::IndexWriter>::commit_with(a0, a1) }
fn f124(it: flyset::IndexWriter) -> impl Send + Sync + std::fmt::Debug { it }
fn f125(it: &flyset::Info) { let flyset::Info { sets, vectors, dimension, coordinates, metric, attributes, deleted, segments, logged, storage, float64, format_version, normalize, geo, crs, hasher, bits, winners, seed, model, bytes, backend, structures, .. } = it; let _: *const usize = sets; let _: *const usize = vectors; let _: *const usize = dimension; let _: *const Vec<String> = coordinates; let _: *const String = metric; let _: *const Vec<flyset_attributes::Attribute> = attributes; let _: *const usize = deleted; let _: *const usize = segments; let _: *const usize = logged; let _: *const flyset::Storage = storage; let _: *const bool = float64; let _: *const u32 = format_version; let _: *const bool = normalize; let _: *const Option<&'static str> = geo; let _: *const Option<flyset_record::Crs> = crs; let _: *const flyset::HasherKind = hasher; let _: *const usize = bits; let _: *const usize = winners; let _: *const u64 = seed; let _: *const Option<flyset::Model> = model; let _: *const u64 = bytes; let _: *const &'static str = backend; let _: *const Vec<flyset::SegmentInfo> = structures; }
fn f126(it: flyset::Info) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f127(it: &flyset::Latency) { let flyset::Latency { mean_ms, median_ms, p99_ms, .. } = it; let _: *const f64 = mean_ms; let _: *const f64 = median_ms; let _: *const f64 = p99_ms; }
fn f128(it: flyset::Latency) -> impl Clone + Copy + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f129(it: &flyset::LiveIndex) { let flyset::LiveIndex { .. } = it; }
fn f130(a0: impl AsRef<std::path::Path>) -> Result<flyset::LiveIndex, flyset::Error> { <flyset::LiveIndex>::open(a0) }
fn f131() -> fn(flyset::Index, &flyset::LiveOptions) -> flyset::LiveIndex { <flyset::LiveIndex>::new }
fn f132() -> fn(&flyset::LiveIndex) -> Result<flyset::Index, flyset::Error> { <flyset::LiveIndex>::snapshot }
fn f133() -> fn(&flyset::LiveIndex) -> Result<flyset::IndexWriter, flyset::Error> { <flyset::LiveIndex>::writer }
fn f134(a0: &flyset::LiveIndex, a1: impl FnMut() -> std::ops::ControlFlow<()>) -> Result<flyset::IndexWriter, flyset::Error> { <flyset::LiveIndex>::writer_with(a0, a1) }
fn f135(a0: &flyset::LiveIndex, a1: &dyn flyset_hausdorff::Monotone, a2: Option<&flyset_vecset::VecSets>, a3: impl FnMut(flyset::Progress) -> std::ops::ControlFlow<()>) -> Result<(), flyset::Error> { <flyset::LiveIndex>::calibrate_with(a0, a1, a2, a3) }
fn f136() -> fn(flyset::LiveIndex) -> Result<(), flyset::Error> { <flyset::LiveIndex>::close }
fn f137(it: flyset::LiveIndex) -> impl Send + Sync + std::fmt::Debug { it }
fn f138(it: &flyset::LiveOptions) { let flyset::LiveOptions { .. } = it; }
fn f139() -> fn() -> flyset::LiveOptions { <flyset::LiveOptions>::new }
fn f140() -> fn(flyset::LiveOptions, std::time::Duration) -> flyset::LiveOptions { <flyset::LiveOptions>::wait }
fn f141() -> fn(flyset::LiveOptions, usize) -> flyset::LiveOptions { <flyset::LiveOptions>::threads }
fn f142(it: flyset::LiveOptions) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f143(it: &flyset::Match) { let flyset::Match { query, position, distance, text, attributes, .. } = it; let _: *const usize = query; let _: *const usize = position; let _: *const f64 = distance; let _: *const Option<String> = text; let _: *const Vec<flyset_attributes::Value> = attributes; }
fn f144(it: flyset::Match) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f145(it: *mut flyset::Matching) -> *mut flyset_hausdorff::Matching { it }
fn f146(it: &flyset::Method) { match it {
    flyset::Method::Auto => { }
    flyset::Method::Exact => { }
    flyset::Method::Scan => { }
    flyset::Method::BioVss => { }
    flyset::Method::BioVssPlus => { }
    _ => {}
} }
const fn f147() -> &'static [flyset::Method] { <flyset::Method>::ALL }
fn f148() -> fn(flyset::Method) -> &'static str { <flyset::Method>::name }
fn f149(it: flyset::Method) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr<Err = flyset::Error> { it }
fn f150(it: *mut flyset::Metric) -> *mut flyset_hausdorff::Metric { it }
fn f151(it: &flyset::Model) { let flyset::Model { name, pooling, checksum, token_limit, revision, .. } = it; let _: *const String = name; let _: *const String = pooling; let _: *const String = checksum; let _: *const Option<usize> = token_limit; let _: *const Option<String> = revision; }
fn f152(a0: impl Into<String>, a1: impl Into<String>, a2: impl Into<String>) -> flyset::Model { <flyset::Model>::new(a0, a1, a2) }
fn f153(it: flyset::Model) -> impl Clone + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f154<'de>(it: flyset::Model) -> impl serde::de::Deserialize<'de> { it }
fn f155(it: impl flyset::Monotone) -> impl flyset_hausdorff::Monotone { it }
fn f156(it: &flyset::NearPair) { let flyset::NearPair { a, b, distance, .. } = it; let _: *const String = a; let _: *const String = b; let _: *const f64 = distance; }
fn f157(it: flyset::NearPair) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f158(it: *mut flyset::Operand) -> *mut flyset_attributes::Operand { it }
fn f159(it: *mut flyset::Pair) -> *mut flyset_hausdorff::Pair { it }
fn f160<'a>(it: &flyset::Pairs<'a>) { let flyset::Pairs { .. } = it; }
fn f161<'any>() -> fn(flyset::Pairs<'any>) -> Result<Vec<Vec<String>>, flyset::Error> { <flyset::Pairs<'any>>::clusters }
fn f162<'any>(a0: flyset::Pairs<'any>, a1: impl FnMut(flyset::Progress) -> std::ops::ControlFlow<()>) -> Result<Vec<Vec<String>>, flyset::Error> { <flyset::Pairs<'any>>::clusters_with(a0, a1) }
fn f163<'any>() -> fn(flyset::Pairs<'any>) -> Result<Vec<Vec<String>>, flyset::Error> { <flyset::Pairs<'any>>::groups }
fn f164<'any>(a0: flyset::Pairs<'any>, a1: impl FnMut(flyset::Progress) -> std::ops::ControlFlow<()>) -> Result<Vec<Vec<String>>, flyset::Error> { <flyset::Pairs<'any>>::groups_with(a0, a1) }
fn f165<'any>() -> fn(&flyset::Pairs<'any>) -> usize { <flyset::Pairs<'any>>::done }
fn f166<'any>() -> fn(&flyset::Pairs<'any>) -> usize { <flyset::Pairs<'any>>::total }
fn f167<'a>(it: flyset::Pairs<'a>) -> impl Send + Sync { it }
fn f168(it: flyset::Pairs<'_>) -> impl Iterator<Item = Result<Vec<flyset::NearPair>, flyset::Error>> + std::fmt::Debug { it }
fn f169(it: *mut flyset::Parameters) -> *mut flyset_attributes::Parameters { it }
fn f170(it: *mut flyset::Part) -> *mut flyset_vecset::Part { it }
fn f171(it: *mut flyset::PartKind) -> *mut flyset_vecset::PartKind { it }
fn f172(it: *mut flyset::Percentile) -> *mut flyset_hausdorff::Percentile { it }
fn f173(it: &flyset::Progress) { let flyset::Progress { stage, done, total, .. } = it; let _: *const flyset::Stage = stage; let _: *const u64 = done; let _: *const u64 = total; }
fn f174(it: flyset::Progress) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f175(it: *mut flyset::Properties) -> *mut flyset_hausdorff::Properties { it }
fn f176(it: &flyset::Quality) { let flyset::Quality { queries, ndcg, mrr, hit_rate, .. } = it; let _: *const usize = queries; let _: *const f64 = ndcg; let _: *const f64 = mrr; let _: *const f64 = hit_rate; }
fn f177() -> fn(&mut flyset::Quality, &[flyset::Hit], &std::collections::HashMap<String, f64>, usize) { <flyset::Quality>::add }
fn f178(it: flyset::Quality) -> impl Clone + Copy + Default + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f179<'a>(it: *mut flyset::Record<'a>) -> *mut flyset_record::Record<'a> { it }
fn f180<'a>(it: &flyset::Search<'a>) { let flyset::Search { .. } = it; }
fn f181<'a>() -> fn(usize) -> flyset::Search<'a> { <flyset::Search<'a>>::new }
fn f182<'a>() -> fn(flyset::Search<'a>, flyset::Method) -> flyset::Search<'a> { <flyset::Search<'a>>::method }
fn f183<'a>() -> fn(flyset::Search<'a>, &'a dyn flyset_hausdorff::SetMetric) -> flyset::Search<'a> { <flyset::Search<'a>>::metric }
fn f184<'a>() -> fn(flyset::Search<'a>, bool) -> flyset::Search<'a> { <flyset::Search<'a>>::edges }
fn f185<'a>() -> fn(flyset::Search<'a>, f64) -> flyset::Search<'a> { <flyset::Search<'a>>::recall }
fn f186<'a>() -> fn(flyset::Search<'a>, f64) -> flyset::Search<'a> { <flyset::Search<'a>>::within }
fn f187<'a>() -> fn(flyset::Search<'a>, &'a flyset::Filter) -> flyset::Search<'a> { <flyset::Search<'a>>::filter }
fn f188<'a>() -> fn(flyset::Search<'a>, bool) -> flyset::Search<'a> { <flyset::Search<'a>>::except_shared }
fn f189<'a>() -> fn(flyset::Search<'a>, &'a [Vec<String>]) -> flyset::Search<'a> { <flyset::Search<'a>>::except_each }
fn f190<'a>() -> fn(flyset::Search<'a>, usize) -> flyset::Search<'a> { <flyset::Search<'a>>::offset }
fn f191<'a>() -> fn(flyset::Search<'a>, bool) -> flyset::Search<'a> { <flyset::Search<'a>>::matches }
fn f192<'a>() -> fn(flyset::Search<'a>, bool) -> flyset::Search<'a> { <flyset::Search<'a>>::explain }
fn f193<'a>() -> fn(flyset::Search<'a>, &'a std::sync::atomic::AtomicBool) -> flyset::Search<'a> { <flyset::Search<'a>>::stop_on }
fn f194<'a>() -> fn(flyset::Search<'a>, std::time::Instant) -> flyset::Search<'a> { <flyset::Search<'a>>::deadline }
fn f195<'a>() -> fn(flyset::Search<'a>, usize) -> flyset::Search<'a> { <flyset::Search<'a>>::candidates }
fn f196<'a>() -> fn(flyset::Search<'a>, usize) -> flyset::Search<'a> { <flyset::Search<'a>>::lists }
fn f197<'a>() -> fn(flyset::Search<'a>, u32) -> flyset::Search<'a> { <flyset::Search<'a>>::min_count }
fn f198<'a>(it: flyset::Search<'a>) -> impl Clone + Copy + Send + Sync { it }
fn f199(it: flyset::Search<'_>) -> impl std::fmt::Debug { it }
fn f200(it: &flyset::SegmentInfo) { let flyset::SegmentInfo { sets, engine, engine_reason, calibrated, paper, paper_reason, .. } = it; let _: *const usize = sets; let _: *const &'static str = engine; let _: *const &'static str = engine_reason; let _: *const Vec<String> = calibrated; let _: *const bool = paper; let _: *const &'static str = paper_reason; }
fn f201(it: flyset::SegmentInfo) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f202(it: impl flyset::SetMetric) -> impl flyset_hausdorff::SetMetric { it }
fn f203(it: &flyset::Stage) { match it {
    flyset::Stage::Merging => { }
    flyset::Stage::Training => { }
    flyset::Stage::Hashing => { }
    flyset::Stage::Counting => { }
    flyset::Stage::Sketching => { }
    flyset::Stage::Quantizing => { }
    flyset::Stage::Grouping => { }
    flyset::Stage::Calibrating => { }
    flyset::Stage::Saving => { }
    flyset::Stage::Pairing => { }
    _ => {}
} }
const fn f204() -> &'static [flyset::Stage] { <flyset::Stage>::ALL }
fn f205() -> fn(flyset::Stage) -> &'static str { <flyset::Stage>::name }
fn f206(it: flyset::Stage) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr<Err = flyset::Error> { it }
fn f207(it: &flyset::Step) { let flyset::Step { name, sets, survivors, bytes, seconds, .. } = it; let _: *const &'static str = name; let _: *const usize = sets; let _: *const usize = survivors; let _: *const usize = bytes; let _: *const f64 = seconds; }
fn f208(it: flyset::Step) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f209(it: &flyset::Storage) { match it {
    flyset::Storage::F32 => { }
    flyset::Storage::F16 => { }
    flyset::Storage::Int8 => { }
    flyset::Storage::FourBit => { }
    flyset::Storage::TwoBit => { }
    _ => {}
} }
const fn f210() -> &'static [flyset::Storage] { <flyset::Storage>::ALL }
fn f211() -> fn(flyset::Storage) -> &'static str { <flyset::Storage>::name }
fn f212(it: flyset::Storage) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::str::FromStr<Err = flyset::Error> { it }
fn f213<'de>(it: flyset::Storage) -> impl serde::de::Deserialize<'de> { it }
fn f214(it: *mut flyset::Stretch) -> *mut flyset_hausdorff::Stretch { it }
fn f215(it: *mut flyset::Summary) -> *mut flyset_hausdorff::Summary { it }
fn f216(it: *mut flyset::Tags) -> *mut flyset_attributes::Tags { it }
fn f217(it: *mut flyset::Value) -> *mut flyset_attributes::Value { it }
fn f218<'a>(it: *mut flyset::VecSet<'a>) -> *mut flyset_vecset::VecSet<'a> { it }
fn f219(it: *mut flyset::VecSets) -> *mut flyset_vecset::VecSets { it }
fn f220(a0: impl Into<String>) -> flyset_attributes::Operand { flyset::column(a0) }
fn f221(it: &flyset_attributes::Attribute) { let flyset_attributes::Attribute { name, kind, .. } = it; let _: *const String = name; let _: *const flyset_attributes::AttributeType = kind; }
fn f222(a0: impl Into<String>, a1: flyset_attributes::AttributeType) -> flyset_attributes::Attribute { <flyset_attributes::Attribute>::new(a0, a1) }
fn f223(it: flyset_attributes::Attribute) -> impl Clone + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f224<'de>(it: flyset_attributes::Attribute) -> impl serde::de::Deserialize<'de> { it }
fn f225(it: &flyset_attributes::AttributeType) { match it {
    flyset_attributes::AttributeType::Null => { }
    flyset_attributes::AttributeType::Integer => { }
    flyset_attributes::AttributeType::Float => { }
    flyset_attributes::AttributeType::Text => { }
    flyset_attributes::AttributeType::Boolean => { }
    flyset_attributes::AttributeType::Date => { }
    flyset_attributes::AttributeType::Time => { }
    flyset_attributes::AttributeType::Timestamp => { }
    flyset_attributes::AttributeType::TimestampTz => { }
    flyset_attributes::AttributeType::Tags => { }
    _ => {}
} }
const fn f226() -> &'static [flyset_attributes::AttributeType] { <flyset_attributes::AttributeType>::ALL }
fn f227() -> fn(flyset_attributes::AttributeType) -> &'static str { <flyset_attributes::AttributeType>::name }
fn f228(it: flyset_attributes::AttributeType) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash { it }
fn f229<'de>(it: flyset_attributes::AttributeType) -> impl serde::de::Deserialize<'de> { it }
fn f230<'a>(it: &flyset_attributes::Column<'a>) { let flyset_attributes::Column { .. } = it; }
fn f231<'a>() -> fn(&'a [u8], &[u64]) -> Result<flyset_attributes::Column<'a>, flyset_attributes::Error> { <flyset_attributes::Column<'a>>::new }
fn f232<'a>() -> fn(&flyset_attributes::Column<'a>) -> flyset_attributes::AttributeType { <flyset_attributes::Column<'a>>::kind }
fn f233<'a>() -> fn(&flyset_attributes::Column<'a>, usize, std::ops::Range<usize>) -> Vec<flyset_attributes::Value> { <flyset_attributes::Column<'a>>::values }
fn f234<'a>(it: flyset_attributes::Column<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f235(it: &flyset_attributes::Condition) { let flyset_attributes::Condition { .. } = it; }
fn f236() -> fn(&flyset_attributes::Condition, &[flyset_attributes::Attribute]) -> Result<flyset_attributes::Selector, flyset_attributes::Error> { <flyset_attributes::Condition>::bind }
fn f237() -> fn(flyset_attributes::Condition, flyset_attributes::Condition) -> flyset_attributes::Condition { <flyset_attributes::Condition>::and }
fn f238() -> fn(flyset_attributes::Condition, flyset_attributes::Condition) -> flyset_attributes::Condition { <flyset_attributes::Condition>::or }
fn f239() -> fn(&str) -> Result<flyset_attributes::Condition, flyset_attributes::Error> { <flyset_attributes::Condition>::parse }
fn f240() -> fn(&str, &flyset_attributes::Parameters) -> Result<flyset_attributes::Condition, flyset_attributes::Error> { <flyset_attributes::Condition>::parse_with }
fn f241(it: flyset_attributes::Condition) -> impl Clone + Send + Sync + std::fmt::Debug + std::ops::Not<Output = flyset_attributes::Condition> { it }
fn f242(it: &flyset_attributes::Error) { match it {
    flyset_attributes::Error::Condition { place, problem } => { let _: *const String = place; let _: *const String = problem; }
    flyset_attributes::Error::Unknown { name, advice } => { let _: *const String = name; let _: *const String = advice; }
    flyset_attributes::Error::Malformed => { }
    _ => {}
} }
fn f243(it: flyset_attributes::Error) -> impl Clone + Eq + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f244(it: &flyset_attributes::Operand) { let flyset_attributes::Operand { .. } = it; }
fn f245(a0: flyset_attributes::Operand, a1: impl Into<flyset_attributes::Operand>) -> flyset_attributes::Condition { <flyset_attributes::Operand>::eq(a0, a1) }
fn f246(a0: flyset_attributes::Operand, a1: impl Into<flyset_attributes::Operand>) -> flyset_attributes::Condition { <flyset_attributes::Operand>::not_eq(a0, a1) }
fn f247(a0: flyset_attributes::Operand, a1: impl Into<flyset_attributes::Operand>) -> flyset_attributes::Condition { <flyset_attributes::Operand>::lt(a0, a1) }
fn f248(a0: flyset_attributes::Operand, a1: impl Into<flyset_attributes::Operand>) -> flyset_attributes::Condition { <flyset_attributes::Operand>::lt_eq(a0, a1) }
fn f249(a0: flyset_attributes::Operand, a1: impl Into<flyset_attributes::Operand>) -> flyset_attributes::Condition { <flyset_attributes::Operand>::gt(a0, a1) }
fn f250(a0: flyset_attributes::Operand, a1: impl Into<flyset_attributes::Operand>) -> flyset_attributes::Condition { <flyset_attributes::Operand>::gt_eq(a0, a1) }
fn f251(a0: flyset_attributes::Operand, a1: impl Into<flyset_attributes::Operand>, a2: impl Into<flyset_attributes::Operand>) -> flyset_attributes::Condition { <flyset_attributes::Operand>::between(a0, a1, a2) }
fn f252(a0: flyset_attributes::Operand, a1: impl IntoIterator<Item = impl Into<flyset_attributes::Operand>>) -> flyset_attributes::Condition { <flyset_attributes::Operand>::is_in(a0, a1) }
fn f253() -> fn(flyset_attributes::Operand, &str) -> flyset_attributes::Condition { <flyset_attributes::Operand>::like }
fn f254() -> fn(flyset_attributes::Operand, &str) -> flyset_attributes::Condition { <flyset_attributes::Operand>::ilike }
fn f255() -> fn(flyset_attributes::Operand) -> flyset_attributes::Condition { <flyset_attributes::Operand>::is_null }
fn f256(it: flyset_attributes::Operand) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f257<T: Into<flyset_attributes::Value>>(it: flyset_attributes::Operand) -> impl From<T> { it }
fn f258(it: &flyset_attributes::Parameters) { let flyset_attributes::Parameters { .. } = it; }
fn f259() -> fn() -> flyset_attributes::Parameters { <flyset_attributes::Parameters>::new }
fn f260(a0: flyset_attributes::Parameters, a1: impl Into<flyset_attributes::Value>) -> flyset_attributes::Parameters { <flyset_attributes::Parameters>::value(a0, a1) }
fn f261(a0: flyset_attributes::Parameters, a1: impl IntoIterator<Item = impl Into<flyset_attributes::Value>>) -> flyset_attributes::Parameters { <flyset_attributes::Parameters>::list(a0, a1) }
fn f262(a0: flyset_attributes::Parameters, a1: impl Into<String>) -> flyset_attributes::Parameters { <flyset_attributes::Parameters>::named(a0, a1) }
fn f263(it: flyset_attributes::Parameters) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f264(it: &flyset_attributes::Selector) { let flyset_attributes::Selector { .. } = it; }
fn f265() -> fn(&flyset_attributes::Selector, &[Option<flyset_attributes::Column<'_>>], &[u64]) -> Vec<u64> { <flyset_attributes::Selector>::admit }
fn f266(it: flyset_attributes::Selector) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f267(it: &flyset_attributes::Tags) { let flyset_attributes::Tags { .. } = it; }
fn f268<'this>(a0: &'this flyset_attributes::Tags) -> impl Iterator<Item = &'this str> { <flyset_attributes::Tags>::iter(a0) }
fn f269(it: flyset_attributes::Tags) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display { it }
fn f270<T: AsRef<str>>(it: flyset_attributes::Tags) -> impl std::iter::FromIterator<T> { it }
fn f271(it: flyset_attributes::Value) -> impl From<flyset_attributes::Tags> { it }
fn f272(it: &flyset_attributes::Value) { match it {
    flyset_attributes::Value::Null => { }
    flyset_attributes::Value::Integer(a0) => { let _: *const i64 = a0; }
    flyset_attributes::Value::Float(a0) => { let _: *const f64 = a0; }
    flyset_attributes::Value::Text(a0) => { let _: *const String = a0; }
    flyset_attributes::Value::Boolean(a0) => { let _: *const bool = a0; }
    flyset_attributes::Value::Date(a0) => { let _: *const i32 = a0; }
    flyset_attributes::Value::Time(a0) => { let _: *const i64 = a0; }
    flyset_attributes::Value::Timestamp(a0) => { let _: *const i64 = a0; }
    flyset_attributes::Value::TimestampTz(a0) => { let _: *const i64 = a0; }
    flyset_attributes::Value::Tags(a0) => { let _: *const flyset_attributes::Tags = a0; }
    _ => {}
} }
fn f273() -> fn(&flyset_attributes::Value) -> flyset_attributes::AttributeType { <flyset_attributes::Value>::kind }
fn f274() -> fn(&flyset_attributes::Value) -> bool { <flyset_attributes::Value>::is_null }
fn f275() -> fn(flyset_attributes::AttributeType, &str) -> Option<flyset_attributes::Value> { <flyset_attributes::Value>::parse }
fn f276<'any>(it: flyset_attributes::Value) -> impl Clone + Default + From<&'any str> + From<String> + From<bool> + From<f32> + From<f64> + From<flyset_attributes::Tags> + From<i32> + From<i64> + From<u32> + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
fn f277<T: Into<flyset_attributes::Value>>(it: flyset_attributes::Value) -> impl From<Option<T>> { it }
fn f278() -> fn(&[flyset_attributes::Value], &mut Vec<u8>) { flyset_attributes::append_cell }
fn f279(a0: impl Into<String>) -> flyset_attributes::Operand { flyset_attributes::column(a0) }
fn f280(a0: flyset_attributes::AttributeType, a1: &[u8], a2: &[u64], a3: &mut impl std::io::Write) -> std::io::Result<()> { flyset_attributes::encode_column(a0, a1, a2, a3) }
fn f281(it: &flyset_biohash::Error) { match it {
    flyset_biohash::Error::Bits { bits } => { let _: *const usize = bits; }
    flyset_biohash::Error::Winners { winners, bits } => { let _: *const usize = winners; let _: *const usize = bits; }
    flyset_biohash::Error::ZeroDimension => { }
    flyset_biohash::Error::Dimension { expected, found } => { let _: *const usize = expected; let _: *const usize = found; }
    flyset_biohash::Error::Parameter { name, value, needs } => { let _: *const &'static str = name; let _: *const String = value; let _: *const &'static str = needs; }
    flyset_biohash::Error::TooLarge { rows, columns } => { let _: *const usize = rows; let _: *const usize = columns; }
    flyset_biohash::Error::StoredLength { expected, found } => { let _: *const u128 = expected; let _: *const usize = found; }
    flyset_biohash::Error::StoredValue { position } => { let _: *const usize = position; }
    _ => {}
} }
fn f282(it: flyset_biohash::Error) -> impl Clone + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f283(it: &flyset_biohash::Hasher) { let flyset_biohash::Hasher { .. } = it; }
fn f284() -> fn(usize, flyset_biohash::Shape, u64) -> Result<flyset_biohash::Hasher, flyset_biohash::Error> { <flyset_biohash::Hasher>::fly }
fn f285(a0: flyset_vecset::VecSet<'_>, a1: flyset_biohash::Shape, a2: &flyset_biohash::Training, a3: impl FnMut(flyset_biohash::Update)) -> Result<flyset_biohash::Hasher, flyset_biohash::Error> { <flyset_biohash::Hasher>::bio(a0, a1, a2, a3) }
fn f286() -> fn(&flyset_biohash::Hasher) -> usize { <flyset_biohash::Hasher>::dim }
fn f287() -> fn(&flyset_biohash::Hasher) -> flyset_biohash::Shape { <flyset_biohash::Hasher>::shape }
fn f288() -> fn(&flyset_biohash::Hasher, flyset_vecset::VecSet<'_>) -> Result<Vec<u64>, flyset_biohash::Error> { <flyset_biohash::Hasher>::encode }
fn f289() -> fn(&flyset_biohash::Hasher) -> Vec<f32> { <flyset_biohash::Hasher>::to_values }
fn f290() -> fn(usize, flyset_biohash::Shape, &[f32]) -> Result<flyset_biohash::Hasher, flyset_biohash::Error> { <flyset_biohash::Hasher>::from_values }
fn f291(it: flyset_biohash::Hasher) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f292(it: &flyset_biohash::Shape) { let flyset_biohash::Shape { .. } = it; }
const fn f293() -> usize { <flyset_biohash::Shape>::MAX_BITS }
fn f294() -> fn(usize, usize) -> Result<flyset_biohash::Shape, flyset_biohash::Error> { <flyset_biohash::Shape>::new }
fn f295() -> fn(flyset_biohash::Shape) -> usize { <flyset_biohash::Shape>::bits }
fn f296() -> fn(flyset_biohash::Shape) -> usize { <flyset_biohash::Shape>::winners }
fn f297() -> fn(flyset_biohash::Shape) -> usize { <flyset_biohash::Shape>::words }
fn f298(it: flyset_biohash::Shape) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
fn f299(it: &flyset_biohash::Training) { let flyset_biohash::Training { .. } = it; }
fn f300() -> fn(u64) -> flyset_biohash::Training { <flyset_biohash::Training>::new }
fn f301() -> fn(flyset_biohash::Training, usize) -> flyset_biohash::Training { <flyset_biohash::Training>::batches }
fn f302() -> fn(flyset_biohash::Training, usize) -> flyset_biohash::Training { <flyset_biohash::Training>::batch_size }
fn f303() -> fn(flyset_biohash::Training, f32) -> flyset_biohash::Training { <flyset_biohash::Training>::rate }
fn f304() -> fn(flyset_biohash::Training, f32) -> flyset_biohash::Training { <flyset_biohash::Training>::delta }
fn f305() -> fn(flyset_biohash::Training, usize) -> flyset_biohash::Training { <flyset_biohash::Training>::rank }
fn f306() -> fn(&flyset_biohash::Training) -> usize { <flyset_biohash::Training>::batch_count }
fn f307() -> fn(&flyset_biohash::Training, usize) -> usize { <flyset_biohash::Training>::batch_count_for }
fn f308() -> fn(&flyset_biohash::Training) -> usize { <flyset_biohash::Training>::sample_size }
fn f309(it: flyset_biohash::Training) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f310(it: &flyset_biohash::Update) { let flyset_biohash::Update { batch, applied, raw, .. } = it; let _: *const usize = batch; let _: *const f32 = applied; let _: *const f32 = raw; }
fn f311(it: flyset_biohash::Update) -> impl Clone + Copy + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f312() -> fn(f64, f64, usize, usize) -> Result<f64, flyset_biohash::Error> { flyset_biohash::bounds::lower_tail }
fn f313() -> fn(f64, f64, usize, usize, usize, f64) -> Result<usize, flyset_biohash::Error> { flyset_biohash::bounds::required_winners }
fn f314() -> fn(f64, f64, usize, usize) -> Result<f64, flyset_biohash::Error> { flyset_biohash::bounds::upper_tail }
fn f315(it: *mut flyset_bloom::Backend) -> *mut flyset_simd::Backend { it }
fn f316(it: &flyset_bloom::BinaryFilter) { let flyset_bloom::BinaryFilter { .. } = it; }
fn f317() -> fn(usize, &[u64]) -> Result<flyset_bloom::BinaryFilter, flyset_bloom::Error> { <flyset_bloom::BinaryFilter>::from_codes }
fn f318() -> fn(&flyset_bloom::BinaryFilter) -> usize { <flyset_bloom::BinaryFilter>::bits }
fn f319<'this>() -> fn(&'this flyset_bloom::BinaryFilter) -> &'this [u64] { <flyset_bloom::BinaryFilter>::words }
fn f320(a0: &flyset_bloom::BinaryFilter) -> impl Iterator<Item = usize> { <flyset_bloom::BinaryFilter>::ones(a0) }
fn f321() -> fn(&flyset_bloom::BinaryFilter) -> usize { <flyset_bloom::BinaryFilter>::count_ones }
fn f322() -> fn(&flyset_bloom::BinaryFilter, &flyset_bloom::BinaryFilter) -> Result<u32, flyset_bloom::Error> { <flyset_bloom::BinaryFilter>::hamming }
fn f323(it: flyset_bloom::BinaryFilter) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
fn f324(it: &flyset_bloom::CountFilter) { let flyset_bloom::CountFilter { .. } = it; }
fn f325() -> fn(usize) -> Result<flyset_bloom::CountFilter, flyset_bloom::Error> { <flyset_bloom::CountFilter>::new }
fn f326() -> fn(usize, &[u64]) -> Result<flyset_bloom::CountFilter, flyset_bloom::Error> { <flyset_bloom::CountFilter>::from_codes }
fn f327() -> fn(&mut flyset_bloom::CountFilter, &[u64]) -> Result<(), flyset_bloom::Error> { <flyset_bloom::CountFilter>::insert }
fn f328() -> fn(&mut flyset_bloom::CountFilter) { <flyset_bloom::CountFilter>::clear }
fn f329() -> fn(&flyset_bloom::CountFilter) -> usize { <flyset_bloom::CountFilter>::bits }
fn f330<'this>() -> fn(&'this flyset_bloom::CountFilter) -> &'this [u32] { <flyset_bloom::CountFilter>::counts }
fn f331(a0: &flyset_bloom::CountFilter) -> impl Iterator<Item = (usize, u32)> { <flyset_bloom::CountFilter>::nonzero(a0) }
fn f332() -> fn(&flyset_bloom::CountFilter, usize) -> smallvec::SmallVec<[usize; 8]> { <flyset_bloom::CountFilter>::strongest }
fn f333() -> fn(&flyset_bloom::CountFilter) -> flyset_bloom::BinaryFilter { <flyset_bloom::CountFilter>::sketch }
fn f334(it: flyset_bloom::CountFilter) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f335(it: &flyset_bloom::Error) { match it {
    flyset_bloom::Error::Bits { bits } => { let _: *const usize = bits; }
    flyset_bloom::Error::Ragged { words, bits } => { let _: *const usize = words; let _: *const usize = bits; }
    flyset_bloom::Error::StrayBit { code, bits } => { let _: *const usize = code; let _: *const usize = bits; }
    flyset_bloom::Error::TooManyCodes => { }
    flyset_bloom::Error::TooManyRows => { }
    flyset_bloom::Error::Width { expected, found } => { let _: *const usize = expected; let _: *const usize = found; }
    flyset_bloom::Error::Row { row, rows } => { let _: *const u32 = row; let _: *const usize = rows; }
    flyset_bloom::Error::Order { row, previous } => { let _: *const u32 = row; let _: *const u32 = previous; }
    _ => {}
} }
fn f336(it: flyset_bloom::Error) -> impl Clone + Eq + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f337(it: &flyset_bloom::Form) { match it {
    flyset_bloom::Form::Dense => { }
    flyset_bloom::Form::Coo => { }
    flyset_bloom::Form::Csr => { }
    _ => {}
} }
fn f338() -> fn(flyset_bloom::Form, flyset_bloom::Kind, u64, usize, u64) -> u64 { <flyset_bloom::Form>::size_in_bytes }
fn f339(it: flyset_bloom::Form) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
fn f340(it: &flyset_bloom::Kind) { match it {
    flyset_bloom::Kind::Count => { }
    flyset_bloom::Kind::Binary => { }
    _ => {}
} }
fn f341(it: flyset_bloom::Kind) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
const _: usize = flyset_bloom::MAX_BITS;
fn f342<'a>(it: &flyset_bloom::Sketches<'a>) { let flyset_bloom::Sketches { .. } = it; }
fn f343<'a>() -> fn(usize, &'a [u64]) -> Result<flyset_bloom::Sketches<'a>, flyset_bloom::Error> { <flyset_bloom::Sketches<'a>>::new }
fn f344<'a>() -> fn(&flyset_bloom::Sketches<'a>) -> usize { <flyset_bloom::Sketches<'a>>::bits }
fn f345<'a>() -> fn(&flyset_bloom::Sketches<'a>) -> usize { <flyset_bloom::Sketches<'a>>::len }
fn f346<'a>() -> fn(&flyset_bloom::Sketches<'a>) -> bool { <flyset_bloom::Sketches<'a>>::is_empty }
fn f347<'a>() -> fn(&flyset_bloom::Sketches<'a>, flyset_simd::Backend, &flyset_bloom::BinaryFilter, &[u32], &mut Vec<u32>) -> Result<(), flyset_bloom::Error> { <flyset_bloom::Sketches<'a>>::distances }
fn f348<'a>() -> fn(&flyset_bloom::Sketches<'a>, flyset_simd::Backend, &flyset_bloom::BinaryFilter, &[u32], usize) -> Result<Vec<(u32, u32)>, flyset_bloom::Error> { <flyset_bloom::Sketches<'a>>::nearest }
fn f349<'a>(it: flyset_bloom::Sketches<'a>) -> impl Clone + Copy + Send + Sync { it }
fn f350(it: flyset_bloom::Sketches<'_>) -> impl std::fmt::Debug { it }
fn f351(it: &flyset_bloom::Table) { let flyset_bloom::Table { .. } = it; }
fn f352() -> fn(flyset_bloom::Kind, flyset_bloom::Form, usize) -> Result<flyset_bloom::Table, flyset_bloom::Error> { <flyset_bloom::Table>::new }
fn f353() -> fn(&mut flyset_bloom::Table, &flyset_bloom::CountFilter) -> Result<(), flyset_bloom::Error> { <flyset_bloom::Table>::push }
fn f354() -> fn(&flyset_bloom::Table, u32) -> Result<Vec<(usize, u32)>, flyset_bloom::Error> { <flyset_bloom::Table>::row }
fn f355() -> fn(&flyset_bloom::Table, flyset_bloom::Form) -> flyset_bloom::Table { <flyset_bloom::Table>::to_form }
fn f356() -> fn(&flyset_bloom::Table) -> u64 { <flyset_bloom::Table>::size_in_bytes }
fn f357() -> fn(&flyset_bloom::Table) -> flyset_bloom::Kind { <flyset_bloom::Table>::kind }
fn f358() -> fn(&flyset_bloom::Table) -> flyset_bloom::Form { <flyset_bloom::Table>::form }
fn f359() -> fn(&flyset_bloom::Table) -> usize { <flyset_bloom::Table>::bits }
fn f360() -> fn(&flyset_bloom::Table) -> usize { <flyset_bloom::Table>::len }
fn f361() -> fn(&flyset_bloom::Table) -> bool { <flyset_bloom::Table>::is_empty }
fn f362() -> fn(&flyset_bloom::Table) -> u64 { <flyset_bloom::Table>::nonzeros }
fn f363(it: flyset_bloom::Table) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f364(a0: impl IntoIterator<Item = impl Into<std::ffi::OsString> + Clone>) -> u8 { flyset_cli::run(a0) }
fn f365(it: &flyset_documents::Markup) { match it {
    flyset_documents::Markup::Markdown => { }
    flyset_documents::Markup::Html => { }
    flyset_documents::Markup::Plain => { }
    _ => {}
} }
fn f366() -> fn(&str) -> Option<flyset_documents::Markup> { <flyset_documents::Markup>::of_ending }
fn f367(it: flyset_documents::Markup) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f368(it: &flyset_documents::Passage) { let flyset_documents::Passage { text, line, heading, .. } = it; let _: *const String = text; let _: *const usize = line; let _: *const Option<String> = heading; }
fn f369(it: flyset_documents::Passage) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f370() -> fn(&str, flyset_documents::Markup, usize, &dyn Fn(&str) -> usize) -> Vec<flyset_documents::Passage> { flyset_documents::split }
const _: &str = flyset_embed::DEFAULT_IMAGE_MODEL;
const _: &str = flyset_embed::DEFAULT_MODEL;
fn f371(it: &flyset_embed::Embedded) { let flyset_embed::Embedded { vectors, cut, .. } = it; let _: *const Vec<f32> = vectors; let _: *const usize = cut; }
fn f372(it: flyset_embed::Embedded) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f373(it: &flyset_embed::Embedder) { let flyset_embed::Embedder { .. } = it; }
fn f374() -> fn(&flyset_embed::ModelOptions) -> Result<flyset_embed::Embedder, flyset_embed::Error> { <flyset_embed::Embedder>::load }
fn f375(a0: &flyset_embed::ModelOptions, a1: impl FnMut(u64, u64) -> std::ops::ControlFlow<()>) -> Result<flyset_embed::Embedder, flyset_embed::Error> { <flyset_embed::Embedder>::load_with(a0, a1) }
fn f376<'this>() -> fn(&'this flyset_embed::Embedder) -> &'this str { <flyset_embed::Embedder>::name }
fn f377() -> fn(&flyset_embed::Embedder) -> flyset_embed::Pooling { <flyset_embed::Embedder>::pooling }
fn f378<'this>() -> fn(&'this flyset_embed::Embedder) -> Option<&'this str> { <flyset_embed::Embedder>::revision }
fn f379() -> fn(&flyset_embed::Embedder) -> usize { <flyset_embed::Embedder>::token_limit }
fn f380<'this>() -> fn(&'this flyset_embed::Embedder) -> &'this str { <flyset_embed::Embedder>::checksum }
fn f381() -> fn(&flyset_embed::Embedder) -> usize { <flyset_embed::Embedder>::dim }
fn f382() -> fn(&flyset_embed::Embedder) -> bool { <flyset_embed::Embedder>::takes_images }
fn f383() -> fn(&flyset_embed::Embedder, flyset_embed::Item<'_>, flyset_embed::Role) -> Result<flyset_embed::Prepared, flyset_embed::Error> { <flyset_embed::Embedder>::prepare }
fn f384(a0: &flyset_embed::Embedder, a1: &[flyset_embed::Prepared], a2: impl FnMut(u64, u64) -> std::ops::ControlFlow<()>) -> Result<Vec<Vec<f32>>, flyset_embed::Error> { <flyset_embed::Embedder>::run(a0, a1, a2) }
fn f385() -> fn(&flyset_embed::Embedder, &str, flyset_embed::Role) -> usize { <flyset_embed::Embedder>::count_tokens }
fn f386() -> fn(&flyset_embed::Embedder, flyset_embed::Role) -> usize { <flyset_embed::Embedder>::token_limit_as }
fn f387(a0: &flyset_embed::Embedder, a1: &[impl AsRef<str>]) -> Result<Vec<f32>, flyset_embed::Error> { <flyset_embed::Embedder>::embed(a0, a1) }
fn f388(a0: &flyset_embed::Embedder, a1: &[impl AsRef<str>], a2: impl FnMut(u64, u64) -> std::ops::ControlFlow<()>) -> Result<Vec<f32>, flyset_embed::Error> { <flyset_embed::Embedder>::embed_with(a0, a1, a2) }
fn f389(a0: &flyset_embed::Embedder, a1: flyset_embed::Role, a2: &[impl AsRef<str>], a3: impl FnMut(u64, u64) -> std::ops::ControlFlow<()>) -> Result<flyset_embed::Embedded, flyset_embed::Error> { <flyset_embed::Embedder>::embed_as(a0, a1, a2, a3) }
fn f390(it: flyset_embed::Embedder) -> impl Send + Sync + std::fmt::Debug { it }
fn f391(it: &flyset_embed::Error) { match it {
    flyset_embed::Error::Name { name } => { let _: *const String = name; }
    flyset_embed::Error::NoPooling { name } => { let _: *const String = name; }
    flyset_embed::Error::UnknownPooling { name } => { let _: *const String = name; }
    flyset_embed::Error::Missing { name, file } => { let _: *const String = name; let _: *const &'static str = file; }
    flyset_embed::Error::Offline { name, cache } => { let _: *const String = name; let _: *const std::path::PathBuf = cache; }
    flyset_embed::Error::Download { url, reason } => { let _: *const String = url; let _: *const String = reason; }
    flyset_embed::Error::Unknown { name } => { let _: *const String = name; }
    flyset_embed::Error::Gated { name } => { let _: *const String = name; }
    flyset_embed::Error::Model { name, reason } => { let _: *const String = name; let _: *const String = reason; }
    flyset_embed::Error::Medium { name, takes } => { let _: *const String = name; let _: *const &'static str = takes; }
    flyset_embed::Error::Image(a0) => { let _: *const flyset_images::Error = a0; }
    flyset_embed::Error::Io { path, error } => { let _: *const std::path::PathBuf = path; let _: *const std::io::Error = error; }
    flyset_embed::Error::Cancelled => { }
    _ => {}
} }
fn f392(it: flyset_embed::Error) -> impl From<flyset_images::Error> + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f393<'a>(it: &flyset_embed::Item<'a>) { match it {
    flyset_embed::Item::Text(a0) => { let _: *const &'a str = a0; }
    flyset_embed::Item::Image(a0) => { let _: *const &'a [u8] = a0; }
    _ => {}
} }
fn f394<'a>(it: flyset_embed::Item<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f395(it: &flyset_embed::ModelOptions) { let flyset_embed::ModelOptions { .. } = it; }
fn f396() -> fn() -> flyset_embed::ModelOptions { <flyset_embed::ModelOptions>::new }
fn f397(a0: flyset_embed::ModelOptions, a1: impl Into<String>) -> flyset_embed::ModelOptions { <flyset_embed::ModelOptions>::name(a0, a1) }
fn f398() -> fn(flyset_embed::ModelOptions, flyset_embed::Pooling) -> flyset_embed::ModelOptions { <flyset_embed::ModelOptions>::pooling }
fn f399(a0: flyset_embed::ModelOptions, a1: impl Into<std::path::PathBuf>) -> flyset_embed::ModelOptions { <flyset_embed::ModelOptions>::cache(a0, a1) }
fn f400(a0: flyset_embed::ModelOptions, a1: impl Into<String>) -> flyset_embed::ModelOptions { <flyset_embed::ModelOptions>::revision(a0, a1) }
fn f401(a0: flyset_embed::ModelOptions, a1: impl Into<String>) -> flyset_embed::ModelOptions { <flyset_embed::ModelOptions>::token(a0, a1) }
fn f402(a0: flyset_embed::ModelOptions, a1: impl Into<String>) -> flyset_embed::ModelOptions { <flyset_embed::ModelOptions>::endpoint(a0, a1) }
fn f403(it: flyset_embed::ModelOptions) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f404(it: &flyset_embed::Pooling) { match it {
    flyset_embed::Pooling::Mean => { }
    flyset_embed::Pooling::Cls => { }
    flyset_embed::Pooling::Last => { }
    flyset_embed::Pooling::Tokens => { }
    _ => {}
} }
fn f405(it: flyset_embed::Pooling) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::str::FromStr<Err = flyset_embed::Error> { it }
fn f406(it: &flyset_embed::Prepared) { let flyset_embed::Prepared { .. } = it; }
fn f407() -> fn(&flyset_embed::Prepared) -> usize { <flyset_embed::Prepared>::vector_count }
fn f408<'this>() -> fn(&'this flyset_embed::Prepared) -> &'this [String] { <flyset_embed::Prepared>::words }
fn f409() -> fn(&flyset_embed::Prepared) -> bool { <flyset_embed::Prepared>::was_cut }
fn f410(it: flyset_embed::Prepared) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f411(it: &flyset_embed::Role) { match it {
    flyset_embed::Role::Document => { }
    flyset_embed::Role::Query => { }
    _ => {}
} }
fn f412(it: flyset_embed::Role) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f413() -> fn(&[f32], &[String], usize) -> (Vec<f32>, Vec<String>) { flyset_embed::pool_tokens }
fn f414() -> fn(usize, usize) -> usize { flyset_embed::pooled_count }
fn f415(it: *mut flyset_formats::Attribute) -> *mut flyset_attributes::Attribute { it }
fn f416(it: *mut flyset_formats::AttributeType) -> *mut flyset_attributes::AttributeType { it }
fn f417(it: *mut flyset_formats::Crs) -> *mut flyset_record::Crs { it }
fn f418(it: &flyset_formats::Error) { let flyset_formats::Error { path, problem, .. } = it; let _: *const std::path::PathBuf = path; let _: *const flyset_formats::Problem = problem; }
fn f419(it: flyset_formats::Error) -> impl Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f420(it: &flyset_formats::Flaw) { match it {
    flyset_formats::Flaw::NotFinite { coordinate, value } => { let _: *const usize = coordinate; let _: *const f32 = value; }
    flyset_formats::Flaw::Null => { }
    flyset_formats::Flaw::Empty => { }
    flyset_formats::Flaw::Ragged { found, expected } => { let _: *const usize = found; let _: *const usize = expected; }
    flyset_formats::Flaw::NoText => { }
    flyset_formats::Flaw::Texts { found, vectors } => { let _: *const usize = found; let _: *const usize = vectors; }
    flyset_formats::Flaw::OpenQuote => { }
    flyset_formats::Flaw::StrayQuote { line } => { let _: *const u64 = line; }
    flyset_formats::Flaw::BinaryId => { }
    flyset_formats::Flaw::Tensor { shape } => { let _: *const Vec<i64> = shape; }
    flyset_formats::Flaw::Sparse => { }
    flyset_formats::Flaw::NoId => { }
    flyset_formats::Flaw::NotANumber { text } => { let _: *const String = text; }
    flyset_formats::Flaw::MixedDecimals { text } => { let _: *const String = text; }
    flyset_formats::Flaw::NotAList => { }
    flyset_formats::Flaw::Abridged => { }
    flyset_formats::Flaw::Cells { found, expected } => { let _: *const usize = found; let _: *const usize = expected; }
    flyset_formats::Flaw::Json { column } => { let _: *const usize = column; }
    flyset_formats::Flaw::Encoding => { }
    flyset_formats::Flaw::Latitude { value, stated } => { let _: *const f64 = value; let _: *const Option<flyset_vecset::AxisOrder> = stated; }
    flyset_formats::Flaw::Longitude { value } => { let _: *const f64 = value; }
    flyset_formats::Flaw::LongVector => { }
    flyset_formats::Flaw::LongList => { }
    flyset_formats::Flaw::AttributeConflict { name, kind, found } => { let _: *const String = name; let _: *const flyset_attributes::AttributeType = kind; let _: *const String = found; }
    flyset_formats::Flaw::AttributeValue { name, found } => { let _: *const String = name; let _: *const String = found; }
    flyset_formats::Flaw::AttributeCount { name, found, vectors } => { let _: *const String = name; let _: *const usize = found; let _: *const usize = vectors; }
    flyset_formats::Flaw::NoGeometry => { }
    flyset_formats::Flaw::Geometry { reason } => { let _: *const String = reason; }
    flyset_formats::Flaw::NotAFeature => { }
    _ => {}
} }
fn f421(it: flyset_formats::Flaw) -> impl Clone + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f422(it: &flyset_formats::IdList) { let flyset_formats::IdList { .. } = it; }
fn f423(a0: impl AsRef<std::path::Path>) -> Result<flyset_formats::IdList, flyset_formats::Error> { <flyset_formats::IdList>::open(a0) }
fn f424<'this>(a0: &'this flyset_formats::IdList) -> impl Iterator<Item = &'this str> { <flyset_formats::IdList>::iter(a0) }
fn f425<'this>() -> fn(&'this flyset_formats::IdList) -> &'this [String] { <flyset_formats::IdList>::warnings }
fn f426(it: flyset_formats::IdList) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f427(it: &flyset_formats::Judgments) { let flyset_formats::Judgments { .. } = it; }
fn f428(a0: impl AsRef<std::path::Path>) -> Result<flyset_formats::Judgments, flyset_formats::Error> { <flyset_formats::Judgments>::open(a0) }
fn f429() -> fn(&mut flyset_formats::Judgments, &str, &str, f64) -> Result<(), String> { <flyset_formats::Judgments>::insert }
fn f430<'this>(a0: &'this flyset_formats::Judgments) -> impl Iterator<Item = &'this str> { <flyset_formats::Judgments>::queries(a0) }
fn f431<'this>() -> fn(&'this flyset_formats::Judgments, &str) -> Option<&'this std::collections::HashMap<String, f64>> { <flyset_formats::Judgments>::grades }
fn f432(it: flyset_formats::Judgments) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f433(it: &flyset_formats::Metadata) { let flyset_formats::Metadata { coordinates, model, attributes, crs, attributes_by_vector, .. } = it; let _: *const Vec<String> = coordinates; let _: *const std::collections::BTreeMap<String, String> = model; let _: *const Vec<flyset_attributes::Attribute> = attributes; let _: *const Option<flyset_record::Crs> = crs; let _: *const Vec<String> = attributes_by_vector; }
fn f434(it: flyset_formats::Metadata) -> impl Clone + Default + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
fn f435<'de>(it: flyset_formats::Metadata) -> impl serde::de::Deserialize<'de> where flyset_formats::Metadata: Default { it }
fn f436(it: &flyset_formats::Padding) { match it {
    flyset_formats::Padding::Left => { }
    flyset_formats::Padding::Right => { }
    _ => {}
} }
fn f437(it: flyset_formats::Padding) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f438(it: &flyset_formats::Place) { match it {
    flyset_formats::Place::Line(a0) => { let _: *const u64 = a0; }
    flyset_formats::Place::Row(a0) => { let _: *const u64 = a0; }
    flyset_formats::Place::Feature(a0) => { let _: *const u64 = a0; }
    flyset_formats::Place::Vector { set, row } => { let _: *const u64 = set; let _: *const u64 = row; }
    _ => {}
} }
fn f439(it: flyset_formats::Place) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display { it }
fn f440(it: &flyset_formats::Problem) { match it {
    flyset_formats::Problem::Io(a0) => { let _: *const std::io::Error = a0; }
    flyset_formats::Problem::NotNpy { found } => { let _: *const &'static str = found; }
    flyset_formats::Problem::Header { reason } => { let _: *const String = reason; }
    flyset_formats::Problem::Truncated { promised, size } => { let _: *const u64 = promised; let _: *const u64 = size; }
    flyset_formats::Problem::Trailing { end, size } => { let _: *const u64 = end; let _: *const u64 = size; }
    flyset_formats::Problem::Pickled => { }
    flyset_formats::Problem::Dtype { descr } => { let _: *const String = descr; }
    flyset_formats::Problem::Shape { shape, needed } => { let _: *const Vec<u64> = shape; let _: *const &'static str = needed; }
    flyset_formats::Problem::Memory { values } => { let _: *const usize = values; }
    flyset_formats::Problem::NoLengths { expected } => { let _: *const std::path::PathBuf = expected; }
    flyset_formats::Problem::Length { set, length } => { let _: *const usize = set; let _: *const f64 = length; }
    flyset_formats::Problem::EmptySet { set } => { let _: *const usize = set; }
    flyset_formats::Problem::LengthSum { sum, vectors, rows } => { let _: *const u128 = sum; let _: *const std::path::PathBuf = vectors; let _: *const usize = rows; }
    flyset_formats::Problem::TooLong { set, length, vectors, room } => { let _: *const usize = set; let _: *const usize = length; let _: *const std::path::PathBuf = vectors; let _: *const usize = room; }
    flyset_formats::Problem::Count { found, what, vectors, sets } => { let _: *const usize = found; let _: *const &'static str = what; let _: *const std::path::PathBuf = vectors; let _: *const usize = sets; }
    flyset_formats::Problem::SharedSideFile { inputs, suffix } => { let _: *const usize = inputs; let _: *const &'static str = suffix; }
    flyset_formats::Problem::NotFinite { set, row, column, value } => { let _: *const usize = set; let _: *const usize = row; let _: *const usize = column; let _: *const f32 = value; }
    flyset_formats::Problem::Dimension { found, other, expected } => { let _: *const usize = found; let _: *const std::path::PathBuf = other; let _: *const usize = expected; }
    flyset_formats::Problem::Set(a0) => { let _: *const flyset_vecset::Error = a0; }
    flyset_formats::Problem::Row { place, flaw } => { let _: *const flyset_formats::Place = place; let _: *const flyset_formats::Flaw = flaw; }
    flyset_formats::Problem::Column { reason, flag, columns } => { let _: *const String = reason; let _: *const &'static str = flag; let _: *const String = columns; }
    flyset_formats::Problem::ColumnType { name, found, needed } => { let _: *const String = name; let _: *const String = found; let _: *const &'static str = needed; }
    flyset_formats::Problem::NoIds => { }
    flyset_formats::Problem::NoTextColumn => { }
    flyset_formats::Problem::Scratch { folder, error } => { let _: *const std::path::PathBuf = folder; let _: *const std::io::Error = error; }
    flyset_formats::Problem::InSheet { problem, choice } => { let _: *const Box<flyset_formats::Problem> = problem; let _: *const String = choice; }
    flyset_formats::Problem::Cancelled => { }
    flyset_formats::Problem::MixedHeights => { }
    flyset_formats::Problem::NoRows => { }
    flyset_formats::Problem::MostlyRagged { dim } => { let _: *const usize = dim; }
    flyset_formats::Problem::Thousands { text } => { let _: *const String = text; }
    flyset_formats::Problem::NotJsonLines => { }
    flyset_formats::Problem::Damaged { reason } => { let _: *const String = reason; }
    flyset_formats::Problem::UnknownFormat => { }
    flyset_formats::Problem::Unread { format, advice } => { let _: *const &'static str = format; let _: *const &'static str = advice; }
    flyset_formats::Problem::MissingFeature { format, feature } => { let _: *const &'static str = format; let _: *const &'static str = feature; }
    flyset_formats::Problem::Extension { name, extension, reason } => { let _: *const String = name; let _: *const String = extension; let _: *const &'static str = reason; }
    flyset_formats::Problem::Joined => { }
    flyset_formats::Problem::Source { reason } => { let _: *const String = reason; }
    flyset_formats::Problem::LongRow { line } => { let _: *const u64 = line; }
    flyset_formats::Problem::LongBlank => { }
    flyset_formats::Problem::ManyColumns => { }
    flyset_formats::Problem::Mask { vectors } => { let _: *const std::path::PathBuf = vectors; }
    flyset_formats::Problem::EmptyFolder => { }
    flyset_formats::Problem::UnknownEnding => { }
    flyset_formats::Problem::NotForTables { table } => { let _: *const std::path::PathBuf = table; }
    flyset_formats::Problem::IdDtype => { }
    flyset_formats::Problem::NoAxisOrder => { }
    flyset_formats::Problem::NotPlaces { dim } => { let _: *const usize = dim; }
    flyset_formats::Problem::Projected { crs } => { let _: *const String = crs; }
    flyset_formats::Problem::OtherCrs { found, owner, expected } => { let _: *const String = found; let _: *const String = owner; let _: *const String = expected; }
    flyset_formats::Problem::UnknownCrs { text } => { let _: *const String = text; }
    flyset_formats::Problem::NotWkb { name } => { let _: *const String = name; }
    flyset_formats::Problem::OnlyGeometry => { }
    flyset_formats::Problem::NotJson { feature, line, column, reason } => { let _: *const u64 = feature; let _: *const usize = line; let _: *const usize = column; let _: *const String = reason; }
    flyset_formats::Problem::Xml { line, reason } => { let _: *const u64 = line; let _: *const String = reason; }
    flyset_formats::Problem::NoLayer { name, layers } => { let _: *const String = name; let _: *const String = layers; }
    flyset_formats::Problem::OtherLayer { found } => { let _: *const String = found; }
    flyset_formats::Problem::LargeArchive { limit } => { let _: *const u64 = limit; }
    flyset_formats::Problem::Unordered { name, set } => { let _: *const String = name; let _: *const String = set; }
    flyset_formats::Problem::NoGeometry { dim } => { let _: *const usize = dim; }
    flyset_formats::Problem::PlyHeader { reason } => { let _: *const String = reason; }
    flyset_formats::Problem::NoPoints => { }
    flyset_formats::Problem::FewerItems { item, found, promised } => { let _: *const String = item; let _: *const u64 = found; let _: *const u64 = promised; }
    flyset_formats::Problem::MoreItems => { }
    flyset_formats::Problem::Encoding { line } => { let _: *const usize = line; }
    flyset_formats::Problem::Nul { line } => { let _: *const usize = line; }
    flyset_formats::Problem::BlankId { line } => { let _: *const usize = line; }
    flyset_formats::Problem::Judgment { line, reason } => { let _: *const usize = line; let _: *const String = reason; }
    flyset_formats::Problem::UnwritableId { set, id } => { let _: *const usize = set; let _: *const String = id; }
    flyset_formats::Problem::UnwritableTexts { set } => { let _: *const usize = set; }
    flyset_formats::Problem::UnwritableAttributes { set } => { let _: *const usize = set; }
    flyset_formats::Problem::NoColumns { name } => { let _: *const String = name; }
    flyset_formats::Problem::TwoReadings { name, cell, first, second } => { let _: *const Box<str> = name; let _: *const Box<str> = cell; let _: *const Box<str> = first; let _: *const Box<str> = second; }
    flyset_formats::Problem::UnknownType { text, reason } => { let _: *const String = text; let _: *const &'static str = reason; }
    flyset_formats::Problem::OneIdTooMany { vectors, expected, what } => { let _: *const std::path::PathBuf = vectors; let _: *const usize = expected; let _: *const &'static str = what; }
    flyset_formats::Problem::NoIdColumn { name } => { let _: *const String = name; }
    flyset_formats::Problem::MixedIds { set } => { let _: *const usize = set; }
    _ => {}
} }
fn f441(it: flyset_formats::Problem) -> impl From<flyset_vecset::Error> + From<std::io::Error> + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f442(it: &flyset_formats::ReadOptions) { let flyset_formats::ReadOptions { .. } = it; }
fn f443() -> fn() -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::new }
fn f444(a0: flyset_formats::ReadOptions, a1: impl Into<std::path::PathBuf>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::lengths(a0, a1) }
fn f445(a0: flyset_formats::ReadOptions, a1: impl Into<std::path::PathBuf>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::ids(a0, a1) }
fn f446() -> fn(flyset_formats::ReadOptions, bool) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::single_set }
fn f447(a0: flyset_formats::ReadOptions, a1: impl Into<String>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::id_column(a0, a1) }
fn f448(a0: flyset_formats::ReadOptions, a1: impl Into<String>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::vector_column(a0, a1) }
fn f449(a0: flyset_formats::ReadOptions, a1: impl Into<String>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::text_column(a0, a1) }
fn f450(a0: flyset_formats::ReadOptions, a1: impl Into<String>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::id_separator(a0, a1) }
fn f451(a0: flyset_formats::ReadOptions, a1: impl IntoIterator<Item = impl Into<String>>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::coordinate_names(a0, a1) }
fn f452(a0: flyset_formats::ReadOptions, a1: impl IntoIterator<Item = impl Into<String>>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::keep(a0, a1) }
fn f453(a0: flyset_formats::ReadOptions, a1: impl Into<String>, a2: flyset_formats::StatedType) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::column_type(a0, a1, a2) }
fn f454(a0: flyset_formats::ReadOptions, a1: impl Into<String>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::crs(a0, a1) }
fn f455() -> fn(flyset_formats::ReadOptions, flyset_formats::Padding) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::padding }
fn f456(a0: flyset_formats::ReadOptions, a1: impl Into<String>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::sheet(a0, a1) }
fn f457(a0: flyset_formats::ReadOptions, a1: impl Into<String>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::layer(a0, a1) }
fn f458(a0: flyset_formats::ReadOptions, a1: impl Into<String>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::order_by(a0, a1) }
fn f459() -> fn(flyset_formats::ReadOptions, std::sync::Arc<std::sync::atomic::AtomicBool>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::stop_on }
fn f460() -> fn(flyset_formats::ReadOptions, bool) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::skip_invalid }
fn f461(a0: flyset_formats::ReadOptions, a1: impl Into<std::path::PathBuf>) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::scratch(a0, a1) }
fn f462() -> fn(flyset_formats::ReadOptions, flyset_vecset::AxisOrder) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::geo }
fn f463() -> fn(flyset_formats::ReadOptions, flyset_vecset::AxisOrder) -> flyset_formats::ReadOptions { <flyset_formats::ReadOptions>::array_order }
fn f464(it: flyset_formats::ReadOptions) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f465<'a>(it: &flyset_formats::Record<'a>) { let flyset_formats::Record { id, position, set, parts, part_kinds, texts, attributes, .. } = it; let _: *const Option<&'a str> = id; let _: *const usize = position; let _: *const flyset_vecset::VecSet<'a> = set; let _: *const &'a [u32] = parts; let _: *const &'a [flyset_vecset::PartKind] = part_kinds; let _: *const &'a [String] = texts; let _: *const &'a [Vec<flyset_attributes::Value>] = attributes; }
fn f466<'a>(it: flyset_formats::Record<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f467(it: &flyset_formats::SetReader) { let flyset_formats::SetReader { .. } = it; }
fn f468(a0: impl IntoIterator<Item = impl AsRef<std::path::Path>>, a1: &flyset_formats::ReadOptions) -> Result<flyset_formats::SetReader, flyset_formats::Error> { <flyset_formats::SetReader>::open(a0, a1) }
fn f469() -> fn(&flyset_formats::SetReader) -> usize { <flyset_formats::SetReader>::dim }
fn f470() -> fn(&flyset_formats::SetReader) -> Option<u64> { <flyset_formats::SetReader>::set_count }
fn f471() -> fn(&flyset_formats::SetReader) -> Option<u64> { <flyset_formats::SetReader>::vector_count }
fn f472<'this>() -> fn(&'this mut flyset_formats::SetReader) -> Result<Option<flyset_formats::Record<'this>>, flyset_formats::Error> { <flyset_formats::SetReader>::next_set }
fn f473() -> fn(&flyset_formats::SetReader, usize) -> Option<String> { <flyset_formats::SetReader>::place }
fn f474<'this>() -> fn(&'this flyset_formats::SetReader) -> &'this flyset_formats::Metadata { <flyset_formats::SetReader>::metadata }
fn f475() -> fn(&flyset_formats::SetReader) -> u64 { <flyset_formats::SetReader>::skipped }
fn f476() -> fn(&mut flyset_formats::SetReader) -> Vec<String> { <flyset_formats::SetReader>::take_warnings }
fn f477(it: flyset_formats::SetReader) -> impl Send { it }
fn f478(it: &flyset_formats::SetWriter) { let flyset_formats::SetWriter { .. } = it; }
fn f479(a0: impl AsRef<std::path::Path>, a1: usize) -> Result<flyset_formats::SetWriter, flyset_formats::Error> { <flyset_formats::SetWriter>::create(a0, a1) }
fn f480(a0: impl AsRef<std::path::Path>, a1: usize) -> Result<flyset_formats::SetWriter, flyset_formats::Error> { <flyset_formats::SetWriter>::create_with_texts(a0, a1) }
fn f481(a0: impl AsRef<std::path::Path>, a1: usize, a2: flyset_formats::WriteOptions) -> Result<flyset_formats::SetWriter, flyset_formats::Error> { <flyset_formats::SetWriter>::create_with(a0, a1, a2) }
fn f482(a0: impl AsRef<std::path::Path>, a1: usize, a2: flyset_formats::WriteOptions, a3: &flyset_formats::Metadata) -> Result<flyset_formats::SetWriter, flyset_formats::Error> { <flyset_formats::SetWriter>::create_with_metadata(a0, a1, a2, a3) }
fn f483(a0: impl AsRef<std::path::Path>) -> Result<Vec<std::path::PathBuf>, flyset_formats::Error> { <flyset_formats::SetWriter>::paths(a0) }
fn f484() -> fn(&mut flyset_formats::SetWriter, flyset_vecset::VecSet<'_>) -> Result<(), flyset_formats::Error> { <flyset_formats::SetWriter>::add }
fn f485() -> fn(&mut flyset_formats::SetWriter, &str, flyset_vecset::VecSet<'_>) -> Result<(), flyset_formats::Error> { <flyset_formats::SetWriter>::add_with_id }
fn f486() -> fn(&mut flyset_formats::SetWriter, &str, flyset_vecset::VecSet<'_>, &[String]) -> Result<(), flyset_formats::Error> { <flyset_formats::SetWriter>::add_with_texts }
fn f487() -> fn(&mut flyset_formats::SetWriter, &str, flyset_vecset::VecSet<'_>, &[String], &[Vec<flyset_attributes::Value>]) -> Result<(), flyset_formats::Error> { <flyset_formats::SetWriter>::add_with_attributes }
fn f488() -> fn(flyset_formats::SetWriter) -> Result<(), flyset_formats::Error> { <flyset_formats::SetWriter>::finish }
fn f489(it: flyset_formats::SetWriter) -> impl Send { it }
fn f490(it: &flyset_formats::StatedType) { let flyset_formats::StatedType { .. } = it; }
fn f491() -> fn(&flyset_formats::StatedType) -> flyset_attributes::AttributeType { <flyset_formats::StatedType>::kind }
fn f492(it: flyset_formats::StatedType) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::str::FromStr<Err = flyset_formats::Problem> { it }
fn f493(it: *mut flyset_formats::Tags) -> *mut flyset_attributes::Tags { it }
fn f494(it: &flyset_formats::TextReader) { let flyset_formats::TextReader { .. } = it; }
fn f495(a0: impl IntoIterator<Item = impl AsRef<std::path::Path>>, a1: &flyset_formats::ReadOptions) -> Result<flyset_formats::TextReader, flyset_formats::Error> { <flyset_formats::TextReader>::open(a0, a1) }
fn f496() -> fn(&flyset_formats::TextReader) -> u64 { <flyset_formats::TextReader>::set_count }
fn f497() -> fn(&flyset_formats::TextReader) -> u64 { <flyset_formats::TextReader>::text_count }
fn f498<'this>() -> fn(&'this mut flyset_formats::TextReader) -> Result<Option<flyset_formats::TextRecord<'this>>, flyset_formats::Error> { <flyset_formats::TextReader>::next_set }
fn f499<'this>() -> fn(&'this flyset_formats::TextReader) -> &'this [flyset_attributes::Attribute] { <flyset_formats::TextReader>::attributes }
fn f500() -> fn(&flyset_formats::TextReader, usize) -> Option<String> { <flyset_formats::TextReader>::place }
fn f501() -> fn(&flyset_formats::TextReader) -> u64 { <flyset_formats::TextReader>::skipped }
fn f502() -> fn(&mut flyset_formats::TextReader) -> Vec<String> { <flyset_formats::TextReader>::take_warnings }
fn f503(it: flyset_formats::TextReader) -> impl Send + Sync { it }
fn f504<'a>(it: &flyset_formats::TextRecord<'a>) { let flyset_formats::TextRecord { id, position, texts, attributes, .. } = it; let _: *const Option<&'a str> = id; let _: *const usize = position; let _: *const &'a [String] = texts; let _: *const &'a [Vec<flyset_attributes::Value>] = attributes; }
fn f505<'a>(it: flyset_formats::TextRecord<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f506(it: *mut flyset_formats::Value) -> *mut flyset_attributes::Value { it }
fn f507(it: &flyset_formats::WriteOptions) { let flyset_formats::WriteOptions { .. } = it; }
fn f508() -> fn() -> flyset_formats::WriteOptions { <flyset_formats::WriteOptions>::new }
fn f509() -> fn(flyset_formats::WriteOptions, bool) -> flyset_formats::WriteOptions { <flyset_formats::WriteOptions>::texts }
fn f510() -> fn(flyset_formats::WriteOptions, bool) -> flyset_formats::WriteOptions { <flyset_formats::WriteOptions>::float64 }
fn f511() -> fn(flyset_formats::WriteOptions, flyset_vecset::AxisOrder) -> flyset_formats::WriteOptions { <flyset_formats::WriteOptions>::geo }
fn f512(it: flyset_formats::WriteOptions) -> impl Clone + Copy + Default + Send + Sync + std::fmt::Debug { it }
fn f513() -> fn() { flyset_formats::quiet_caught_panics }
fn f514(it: *mut flyset_hausdorff::AxisOrder) -> *mut flyset_vecset::AxisOrder { it }
fn f515(it: *mut flyset_hausdorff::Backend) -> *mut flyset_simd::Backend { it }
fn f516<'a>(it: &flyset_hausdorff::CodeQuery<'a>) { let flyset_hausdorff::CodeQuery { .. } = it; }
fn f517<'a>() -> fn(flyset_simd::Backend, usize, &'a [u64]) -> Result<flyset_hausdorff::CodeQuery<'a>, flyset_hausdorff::Error> { <flyset_hausdorff::CodeQuery<'a>>::new }
fn f518<'a>() -> fn(&mut flyset_hausdorff::CodeQuery<'a>, &[u64]) -> Result<u32, flyset_hausdorff::Error> { <flyset_hausdorff::CodeQuery<'a>>::distance }
fn f519<'a>() -> fn(&mut flyset_hausdorff::CodeQuery<'a>, &[u64], u32) -> Result<u32, flyset_hausdorff::Error> { <flyset_hausdorff::CodeQuery<'a>>::distance_or_above }
fn f520<'a>(it: flyset_hausdorff::CodeQuery<'a>) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f521(it: &flyset_hausdorff::Decider) { match it {
    flyset_hausdorff::Decider::FarthestOfEither => { }
    flyset_hausdorff::Decider::FarthestOfQuery => { }
    flyset_hausdorff::Decider::LeastEntry => { }
    flyset_hausdorff::Decider::GreatestEntry => { }
    _ => {}
} }
fn f522(it: flyset_hausdorff::Decider) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
const _: f64 = flyset_hausdorff::EARTH_RADIUS;
fn f523(it: *mut flyset_hausdorff::Entries) -> *mut flyset_vecset::Entries { it }
fn f524(it: &flyset_hausdorff::Error) { match it {
    flyset_hausdorff::Error::Dimension { query, set } => { let _: *const usize = query; let _: *const usize = set; }
    flyset_hausdorff::Error::Codes { found, words } => { let _: *const usize = found; let _: *const usize = words; }
    flyset_hausdorff::Error::UnknownMetric { name } => { let _: *const String = name; }
    flyset_hausdorff::Error::Percentile { found } => { let _: *const String = found; }
    flyset_hausdorff::Error::Points { found, dim } => { let _: *const usize = found; let _: *const usize = dim; }
    flyset_hausdorff::Error::NotPoints { dim } => { let _: *const usize = dim; }
    flyset_hausdorff::Error::NotPlaces { dim } => { let _: *const usize = dim; }
    flyset_hausdorff::Error::Latitude { point, found, order } => { let _: *const usize = point; let _: *const String = found; let _: *const flyset_vecset::AxisOrder = order; }
    flyset_hausdorff::Error::DotsOnGlobe => { }
    flyset_hausdorff::Error::NoEdges { metric } => { let _: *const String = metric; }
    flyset_hausdorff::Error::EdgeDimension { dim } => { let _: *const usize = dim; }
    flyset_hausdorff::Error::Backend(a0) => { let _: *const flyset_simd::Error = a0; }
    _ => {}
} }
fn f525(it: flyset_hausdorff::Error) -> impl Clone + Eq + From<flyset_simd::Error> + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f526(it: &flyset_hausdorff::Favours) { match it {
    flyset_hausdorff::Favours::SimilarSets => { }
    flyset_hausdorff::Favours::SmallSets => { }
    flyset_hausdorff::Favours::ClosePairs => { }
    _ => {}
} }
fn f527(it: flyset_hausdorff::Favours) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f528(it: &flyset_hausdorff::Kernel) { let flyset_hausdorff::Kernel { .. } = it; }
fn f529() -> fn(flyset_simd::Backend) -> flyset_hausdorff::Kernel { <flyset_hausdorff::Kernel>::new }
fn f530() -> fn(flyset_hausdorff::Kernel, flyset_vecset::AxisOrder) -> flyset_hausdorff::Kernel { <flyset_hausdorff::Kernel>::on_globe }
fn f531() -> fn(flyset_hausdorff::Kernel, bool) -> flyset_hausdorff::Kernel { <flyset_hausdorff::Kernel>::edges }
fn f532<M: flyset_hausdorff::SetMetric + ?Sized>() -> fn(&mut flyset_hausdorff::Kernel, &M, flyset_vecset::VecSet<'_>, flyset_vecset::VecSet<'_>) -> Result<f64, flyset_hausdorff::Error> { <flyset_hausdorff::Kernel>::distance::<M> }
fn f533<M: flyset_hausdorff::SetMetric + ?Sized>() -> fn(&mut flyset_hausdorff::Kernel, &M, flyset_vecset::VecSet<'_>, flyset_vecset::VecSet<'_>) -> Result<flyset_hausdorff::Matching, flyset_hausdorff::Error> { <flyset_hausdorff::Kernel>::matching::<M> }
fn f534(it: flyset_hausdorff::Kernel) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f535(it: &flyset_hausdorff::Matching) { let flyset_hausdorff::Matching { partners, decisive, decisive_positions, stretch, .. } = it; let _: *const Vec<flyset_hausdorff::Pair> = partners; let _: *const Option<flyset_hausdorff::Pair> = decisive; let _: *const Option<[f64; 2]> = decisive_positions; let _: *const Option<flyset_hausdorff::Stretch> = stretch; }
fn f536(it: flyset_hausdorff::Matching) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f537(it: &flyset_hausdorff::Metric) { match it {
    flyset_hausdorff::Metric::Hausdorff => { }
    flyset_hausdorff::Metric::DirectedHausdorff => { }
    flyset_hausdorff::Metric::ModifiedHausdorff => { }
    flyset_hausdorff::Metric::PercentileHausdorff(a0) => { let _: *const flyset_hausdorff::Percentile = a0; }
    flyset_hausdorff::Metric::MeanMin => { }
    flyset_hausdorff::Metric::Chamfer => { }
    flyset_hausdorff::Metric::Min => { }
    flyset_hausdorff::Metric::Max => { }
    flyset_hausdorff::Metric::Mean => { }
    flyset_hausdorff::Metric::MaxSim => { }
    flyset_hausdorff::Metric::Frechet => { }
    flyset_hausdorff::Metric::Dtw => { }
    flyset_hausdorff::Metric::SubFrechet => { }
    _ => {}
} }
const fn f538() -> &'static [flyset_hausdorff::Metric] { <flyset_hausdorff::Metric>::ALL }
const fn f539() -> &'static [flyset_hausdorff::Metric] { <flyset_hausdorff::Metric>::ORDERED }
fn f540() -> fn(f64) -> Result<flyset_hausdorff::Metric, flyset_hausdorff::Error> { <flyset_hausdorff::Metric>::percentile }
fn f541() -> fn(flyset_hausdorff::Metric) -> bool { <flyset_hausdorff::Metric>::is_score }
fn f542(it: flyset_hausdorff::Metric) -> impl Clone + Copy + Default + PartialEq + Send + Sync + flyset_hausdorff::Monotone + std::fmt::Debug + std::fmt::Display + std::str::FromStr<Err = flyset_hausdorff::Error> { it }
struct F543;
impl flyset_hausdorff::Monotone for F543 {
    fn reduce(self: &Self, summary: &mut flyset_hausdorff::Summary) -> f64 { loop {} }
}
struct F543Full;
impl flyset_hausdorff::Monotone for F543Full {
    fn reduce(self: &Self, summary: &mut flyset_hausdorff::Summary) -> f64 { loop {} }
    fn entries(self: &Self) -> flyset_vecset::Entries { loop {} }
    fn covers_forward(self: &Self) -> bool { loop {} }
    fn covers_backward(self: &Self) -> bool { loop {} }
    fn properties(self: &Self) -> flyset_hausdorff::Properties { loop {} }
    fn calibration_name(self: &Self) -> Option<String> { loop {} }
}
fn f544() -> fn(&F543, &mut flyset_hausdorff::Summary) -> f64 { <F543 as flyset_hausdorff::Monotone>::reduce }
fn f545() -> fn(&F543) -> flyset_vecset::Entries { <F543 as flyset_hausdorff::Monotone>::entries }
fn f546() -> fn(&F543) -> bool { <F543 as flyset_hausdorff::Monotone>::covers_forward }
fn f547() -> fn(&F543) -> bool { <F543 as flyset_hausdorff::Monotone>::covers_backward }
fn f548() -> fn(&F543) -> flyset_hausdorff::Properties { <F543 as flyset_hausdorff::Monotone>::properties }
fn f549() -> fn(&F543) -> Option<String> { <F543 as flyset_hausdorff::Monotone>::calibration_name }
fn f550(it: impl flyset_hausdorff::Monotone) -> impl Sync { it }
fn f551(_: &dyn flyset_hausdorff::Monotone) {}
fn f552(it: flyset_hausdorff::Metric) -> impl flyset_hausdorff::Monotone { it }
fn f553(it: &flyset_hausdorff::Pair) { let flyset_hausdorff::Pair { query, set, distance, .. } = it; let _: *const usize = query; let _: *const usize = set; let _: *const f64 = distance; }
fn f554(it: flyset_hausdorff::Pair) -> impl Clone + Copy + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f555(it: *mut flyset_hausdorff::Part) -> *mut flyset_vecset::Part { it }
fn f556(it: *mut flyset_hausdorff::PartKind) -> *mut flyset_vecset::PartKind { it }
fn f557(it: &flyset_hausdorff::Percentile) { let flyset_hausdorff::Percentile { .. } = it; }
fn f558() -> fn(flyset_hausdorff::Percentile) -> f64 { <flyset_hausdorff::Percentile>::get }
fn f559(it: flyset_hausdorff::Percentile) -> impl Clone + Copy + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f560(it: &flyset_hausdorff::Properties) { let flyset_hausdorff::Properties { reads_mean, reads_greatest, reads_backward, covers_least, sums_forward, is_score, is_symmetric, favours, decided_by, .. } = it; let _: *const bool = reads_mean; let _: *const bool = reads_greatest; let _: *const bool = reads_backward; let _: *const bool = covers_least; let _: *const bool = sums_forward; let _: *const bool = is_score; let _: *const bool = is_symmetric; let _: *const flyset_hausdorff::Favours = favours; let _: *const Option<flyset_hausdorff::Decider> = decided_by; }
fn f561() -> fn() -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::new }
const fn f562() -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::new() }
fn f563() -> fn(flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::ignoring_mean }
const fn f564(a0: flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::ignoring_mean(a0) }
fn f565() -> fn(flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::ignoring_greatest }
const fn f566(a0: flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::ignoring_greatest(a0) }
fn f567() -> fn(flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::ignoring_backward }
const fn f568(a0: flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::ignoring_backward(a0) }
fn f569() -> fn(flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::covering_least }
const fn f570(a0: flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::covering_least(a0) }
fn f571() -> fn(flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::summing_forward }
const fn f572(a0: flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::summing_forward(a0) }
fn f573() -> fn(flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::as_score }
const fn f574(a0: flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::as_score(a0) }
fn f575() -> fn(flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::symmetric }
const fn f576(a0: flyset_hausdorff::Properties) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::symmetric(a0) }
fn f577() -> fn(flyset_hausdorff::Properties, flyset_hausdorff::Favours) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::favouring }
const fn f578(a0: flyset_hausdorff::Properties, a1: flyset_hausdorff::Favours) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::favouring(a0, a1) }
fn f579() -> fn(flyset_hausdorff::Properties, flyset_hausdorff::Decider) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::decided_by }
const fn f580(a0: flyset_hausdorff::Properties, a1: flyset_hausdorff::Decider) -> flyset_hausdorff::Properties { <flyset_hausdorff::Properties>::decided_by(a0, a1) }
fn f581(it: flyset_hausdorff::Properties) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
struct F582;
impl flyset_hausdorff::SetMetric for F582 {
    fn distance(self: &Self, query: flyset_vecset::VecSet<'_>, set: flyset_vecset::VecSet<'_>) -> f64 { loop {} }
}
struct F582Full;
impl flyset_hausdorff::SetMetric for F582Full {
    fn distance(self: &Self, query: flyset_vecset::VecSet<'_>, set: flyset_vecset::VecSet<'_>) -> f64 { loop {} }
    fn as_monotone(self: &Self) -> Option<&dyn flyset_hausdorff::Monotone> { loop {} }
    fn distance_up_to(self: &Self, query: flyset_vecset::VecSet<'_>, set: flyset_vecset::VecSet<'_>, limit: f64) -> f64 { loop {} }
    fn lower_bound(self: &Self) -> Option<&dyn flyset_hausdorff::Monotone> { loop {} }
}
fn f583() -> fn(&F582, flyset_vecset::VecSet<'_>, flyset_vecset::VecSet<'_>) -> f64 { <F582 as flyset_hausdorff::SetMetric>::distance }
fn f584<'this>() -> fn(&'this F582) -> Option<&'this dyn flyset_hausdorff::Monotone> { <F582 as flyset_hausdorff::SetMetric>::as_monotone }
fn f585() -> fn(&F582, flyset_vecset::VecSet<'_>, flyset_vecset::VecSet<'_>, f64) -> f64 { <F582 as flyset_hausdorff::SetMetric>::distance_up_to }
fn f586<'this>() -> fn(&'this F582) -> Option<&'this dyn flyset_hausdorff::Monotone> { <F582 as flyset_hausdorff::SetMetric>::lower_bound }
fn f587(it: impl flyset_hausdorff::SetMetric) -> impl Sync { it }
fn f588(_: &dyn flyset_hausdorff::SetMetric) {}
fn f589<T: flyset_hausdorff::Monotone>(it: T) -> impl flyset_hausdorff::SetMetric { it }
fn f590(it: &flyset_hausdorff::Stretch) { let flyset_hausdorff::Stretch { start, end, .. } = it; let _: *const f64 = start; let _: *const f64 = end; }
fn f591(it: flyset_hausdorff::Stretch) -> impl Clone + Copy + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f592(it: &flyset_hausdorff::Summary) { let flyset_hausdorff::Summary { .. } = it; }
fn f593<'this>() -> fn(&'this mut flyset_hausdorff::Summary) -> &'this mut [f64] { <flyset_hausdorff::Summary>::forward }
fn f594<'this>() -> fn(&'this mut flyset_hausdorff::Summary) -> &'this mut [f64] { <flyset_hausdorff::Summary>::backward }
fn f595<'this>() -> fn(&'this flyset_hausdorff::Summary) -> (&'this [f64], &'this [f64]) { <flyset_hausdorff::Summary>::nearest }
fn f596() -> fn(&flyset_hausdorff::Summary) -> f64 { <flyset_hausdorff::Summary>::greatest }
fn f597() -> fn(&flyset_hausdorff::Summary) -> f64 { <flyset_hausdorff::Summary>::mean }
fn f598(a0: &mut flyset_hausdorff::Summary, a1: impl IntoIterator<Item = f64>, a2: impl IntoIterator<Item = f64>, a3: f64, a4: f64) { <flyset_hausdorff::Summary>::assign(a0, a1, a2, a3, a4) }
fn f599(it: flyset_hausdorff::Summary) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f600<'a>(it: *mut flyset_hausdorff::VecSet<'a>) -> *mut flyset_vecset::VecSet<'a> { it }
fn f601<M: flyset_hausdorff::SetMetric + ?Sized>() -> fn(&M, flyset_vecset::VecSet<'_>, flyset_vecset::VecSet<'_>) -> Result<f64, flyset_hausdorff::Error> { flyset_hausdorff::distance::<M> }
fn f602<M: flyset_hausdorff::SetMetric + ?Sized>() -> fn(&M, flyset_vecset::VecSet<'_>, flyset_vecset::VecSet<'_>, flyset_vecset::AxisOrder) -> Result<f64, flyset_hausdorff::Error> { flyset_hausdorff::geo_distance::<M> }
fn f603(it: &flyset_images::Error) { match it {
    flyset_images::Error::Format => { }
    flyset_images::Error::TooLarge { width, height, limit } => { let _: *const u32 = width; let _: *const u32 = height; let _: *const u64 = limit; }
    flyset_images::Error::Damaged { reason } => { let _: *const String = reason; }
    _ => {}
} }
fn f604(it: flyset_images::Error) -> impl Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f605(it: &flyset_images::Filter) { match it {
    flyset_images::Filter::Bilinear => { }
    flyset_images::Filter::Bicubic => { }
    _ => {}
} }
fn f606(it: flyset_images::Filter) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f607(it: &flyset_images::Image) { let flyset_images::Image { .. } = it; }
fn f608() -> fn(&[u8]) -> Result<flyset_images::Image, flyset_images::Error> { <flyset_images::Image>::decode }
fn f609() -> fn(&flyset_images::Image) -> [usize; 2] { <flyset_images::Image>::size }
fn f610<'this>() -> fn(&'this flyset_images::Image) -> &'this [u8] { <flyset_images::Image>::pixels }
fn f611() -> fn(&flyset_images::Image, [usize; 2], flyset_images::Filter, [usize; 2]) -> flyset_images::Image { <flyset_images::Image>::resized }
fn f612() -> fn(&flyset_images::Image, usize) -> Result<Vec<u8>, flyset_images::Error> { <flyset_images::Image>::thumbnail }
fn f613(it: flyset_images::Image) -> impl Clone + Send + Sync + std::fmt::Debug { it }
const _: u64 = flyset_images::MOST_PIXELS;
fn f614(it: &flyset_ingest::Encoder) { let flyset_ingest::Encoder { .. } = it; }
fn f615() -> fn(&flyset_ingest::ModelChoice, Option<&flyset::Index>, flyset_ingest::Watch<'_>) -> Result<flyset_ingest::Encoder, flyset_ingest::Error> { <flyset_ingest::Encoder>::load }
fn f616() -> fn(&flyset_ingest::Encoder, &std::path::Path) -> Result<flyset_ingest::Encoder, flyset_ingest::Error> { <flyset_ingest::Encoder>::remembering }
fn f617() -> fn(&flyset_ingest::Encoder) -> flyset::Model { <flyset_ingest::Encoder>::model }
fn f618() -> fn(&flyset_ingest::Encoder) -> usize { <flyset_ingest::Encoder>::dim }
fn f619() -> fn(&mut flyset_ingest::Encoder, &[String], flyset_ingest::Watch<'_>) -> Result<Vec<f32>, flyset_ingest::Error> { <flyset_ingest::Encoder>::encode }
fn f620(it: flyset_ingest::Encoder) -> impl Send + Sync { it }
fn f621(it: &flyset_ingest::Error) { let flyset_ingest::Error { kind, message } = it; let _: *const flyset_ingest::Kind = kind; let _: *const String = message; }
fn f622() -> fn(flyset::Error, &flyset::Index) -> flyset_ingest::Error { <flyset_ingest::Error>::suggesting }
fn f623(it: flyset_ingest::Error) -> impl From<flyset::Error> + From<flyset_embed::Error> + From<flyset_formats::Error> + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f624<'a>(it: &flyset_ingest::Event<'a>) { match it {
    flyset_ingest::Event::Progress(a0, a1, a2) => { let _: *const &'static str = a0; let _: *const u64 = a1; let _: *const u64 = a2; }
    flyset_ingest::Event::Warning(a0) => { let _: *const &'a str = a0; }
} }
fn f625<'a>(it: flyset_ingest::Event<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f626(it: flyset_ingest::Event<'_>) -> impl From<flyset::Progress> { it }
fn f627(it: &flyset_ingest::Input) { let flyset_ingest::Input { .. } = it; }
fn f628() -> fn(&[std::path::PathBuf], &flyset_ingest::InputOptions, Option<&flyset::Index>, flyset_ingest::Watch<'_>) -> Result<flyset_ingest::Input, flyset_ingest::Error> { <flyset_ingest::Input>::open }
fn f629() -> fn(&mut dyn arrow_array::RecordBatchReader, &flyset_ingest::InputOptions, Option<&flyset::Index>, flyset_ingest::Watch<'_>) -> Result<flyset_ingest::Input, flyset_ingest::Error> { <flyset_ingest::Input>::from_arrow }
fn f630() -> fn(&flyset_ingest::Input) -> Option<flyset::Model> { <flyset_ingest::Input>::model }
fn f631() -> fn(&flyset_ingest::Input) -> Option<u64> { <flyset_ingest::Input>::set_count }
fn f632<'this>() -> fn(&'this mut flyset_ingest::Input, flyset_ingest::Watch<'_>) -> Result<Option<flyset_ingest::Item<'this>>, flyset_ingest::Error> { <flyset_ingest::Input>::next_set }
fn f633() -> fn(&mut flyset_ingest::Input, flyset_ingest::Watch<'_>) { <flyset_ingest::Input>::finish }
fn f634(it: flyset_ingest::Input) -> impl Send { it }
fn f635(it: &flyset_ingest::InputOptions) { let flyset_ingest::InputOptions { read, vector_column, text_column, model, is_query, near } = it; let _: *const flyset_formats::ReadOptions = read; let _: *const Option<String> = vector_column; let _: *const Option<String> = text_column; let _: *const flyset_ingest::ModelChoice = model; let _: *const bool = is_query; let _: *const Option<std::path::PathBuf> = near; }
fn f636() -> fn(&flyset_ingest::InputOptions) -> std::path::PathBuf { <flyset_ingest::InputOptions>::scratch }
fn f637(it: flyset_ingest::InputOptions) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f638<'a>(it: &flyset_ingest::Item<'a>) { let flyset_ingest::Item { id, position, set, texts } = it; let _: *const Option<&'a str> = id; let _: *const usize = position; let _: *const flyset_vecset::VecSet<'a> = set; let _: *const &'a [String] = texts; }
fn f639<'a>(it: flyset_ingest::Item<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f640<'a>(it: flyset_record::Record<'a>) -> impl From<flyset_ingest::Item<'a>> { it }
fn f641(it: &flyset_ingest::Kind) { match it {
    flyset_ingest::Kind::Input => { }
    flyset_ingest::Kind::UnknownId => { }
    flyset_ingest::Kind::Io(a0) => { let _: *const std::io::ErrorKind = a0; }
    flyset_ingest::Kind::Cancelled => { }
} }
fn f642(it: flyset_ingest::Kind) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f643(it: &flyset_ingest::ModelChoice) { let flyset_ingest::ModelChoice { name, pooling } = it; let _: *const Option<String> = name; let _: *const Option<String> = pooling; }
fn f644(it: flyset_ingest::ModelChoice) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f645(it: &flyset_ingest::Target) { match it {
    flyset_ingest::Target::New(a0) => { let _: *const Box<flyset::IndexBuilder> = a0; }
    flyset_ingest::Target::Change(a0, a1) => { let _: *const Box<flyset::IndexWriter> = a0; let _: *const bool = a1; }
} }
fn f646() -> fn(&std::path::Path, &flyset::BuildOptions, Option<flyset::Model>) -> Result<flyset_ingest::Target, flyset_ingest::Error> { <flyset_ingest::Target>::create }
fn f647() -> fn(&mut flyset_ingest::Target, flyset_ingest::Item<'_>) -> Result<String, flyset::Error> { <flyset_ingest::Target>::add }
fn f648() -> fn(&mut flyset_ingest::Target, flyset_ingest::Input, flyset_ingest::Watch<'_>) -> Result<Vec<(String, bool)>, flyset_ingest::Error> { <flyset_ingest::Target>::drain }
fn f649() -> fn(flyset_ingest::Target, flyset_ingest::Watch<'_>) -> Result<flyset::Index, flyset_ingest::Error> { <flyset_ingest::Target>::commit }
fn f650(it: flyset_ingest::Target) -> impl Send + Sync { it }
fn f651<'a>(it: *mut flyset_ingest::Watch<'a>) -> *mut &'a mut dyn FnMut(flyset_ingest::Event<'_>) -> std::ops::ControlFlow<()> { it }
fn f652() -> fn(&flyset::Index, &std::path::Path, bool, flyset_ingest::Watch<'_>) -> Result<(), flyset_ingest::Error> { flyset_ingest::export }
fn f653(it: &flyset_invindex::Error) { match it {
    flyset_invindex::Error::TooManyLists { lists } => { let _: *const usize = lists; }
    flyset_invindex::Error::NoSuchList { list, lists } => { let _: *const usize = list; let _: *const usize = lists; }
    flyset_invindex::Error::Order { set, previous } => { let _: *const u32 = set; let _: *const u32 = previous; }
    flyset_invindex::Error::Repeated { set, list } => { let _: *const u32 = set; let _: *const usize = list; }
    flyset_invindex::Error::Version { found, supported } => { let _: *const u32 = found; let _: *const u32 = supported; }
    flyset_invindex::Error::Damaged { offset, cause } => { let _: *const usize = offset; let _: *const String = cause; }
    _ => {}
} }
fn f654(it: flyset_invindex::Error) -> impl Clone + Eq + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f655<B: AsRef<[u8]>>(it: &flyset_invindex::InvertedLists<B>) { let flyset_invindex::InvertedLists { .. } = it; }
fn f656<B: AsRef<[u8]>>() -> fn(B) -> Result<flyset_invindex::InvertedLists<B>, flyset_invindex::Error> { <flyset_invindex::InvertedLists<B>>::open }
fn f657<B: AsRef<[u8]>>() -> fn(&flyset_invindex::InvertedLists<B>) -> usize { <flyset_invindex::InvertedLists<B>>::len }
fn f658<B: AsRef<[u8]>>() -> fn(&flyset_invindex::InvertedLists<B>) -> bool { <flyset_invindex::InvertedLists<B>>::is_empty }
fn f659<'this, B: AsRef<[u8]>>() -> fn(&'this flyset_invindex::InvertedLists<B>) -> Result<&'this roaring::RoaringBitmap, flyset_invindex::Error> { <flyset_invindex::InvertedLists<B>>::sets }
fn f660<B: AsRef<[u8]>>() -> fn(&flyset_invindex::InvertedLists<B>, &[usize], u32) -> Result<roaring::RoaringBitmap, flyset_invindex::Error> { <flyset_invindex::InvertedLists<B>>::union }
fn f661<B: AsRef<[u8]>>() -> fn(&flyset_invindex::InvertedLists<B>, &[usize], u32) -> Result<Vec<u32>, flyset_invindex::Error> { <flyset_invindex::InvertedLists<B>>::union_rows }
fn f662<B: AsRef<[u8]>>() -> fn(&flyset_invindex::InvertedLists<B>, usize) -> Result<Vec<(u32, u32)>, flyset_invindex::Error> { <flyset_invindex::InvertedLists<B>>::list }
fn f663<B: AsRef<[u8]>>() -> fn(&flyset_invindex::InvertedLists<B>) -> Result<(), flyset_invindex::Error> { <flyset_invindex::InvertedLists<B>>::verify }
fn f664<B: AsRef<[u8]>>(it: flyset_invindex::InvertedLists<B>) -> impl Send where B: Send { it }
fn f665<B: AsRef<[u8]>>(it: flyset_invindex::InvertedLists<B>) -> impl Sync where B: Sync { it }
fn f666<B: AsRef<[u8]>>(it: flyset_invindex::InvertedLists<B>) -> impl std::fmt::Debug { it }
fn f667(it: &flyset_invindex::ListsBuilder) { let flyset_invindex::ListsBuilder { .. } = it; }
fn f668() -> fn(usize) -> flyset_invindex::ListsBuilder { <flyset_invindex::ListsBuilder>::new }
fn f669(a0: &mut flyset_invindex::ListsBuilder, a1: u32, a2: impl IntoIterator<Item = (usize, u32)>) -> Result<(), flyset_invindex::Error> { <flyset_invindex::ListsBuilder>::push(a0, a1, a2) }
fn f670(a0: flyset_invindex::ListsBuilder, a1: impl std::io::Write) -> std::io::Result<()> { <flyset_invindex::ListsBuilder>::write_to(a0, a1) }
fn f671(it: flyset_invindex::ListsBuilder) -> impl Send + Sync + std::fmt::Debug { it }
const _: usize = flyset_invindex::MAX_LISTS;
const _: fn(flyset_invindex::RoaringBitmap) -> roaring::RoaringBitmap = |it| it;
fn f672<'a>(it: &flyset_plot::ContactSheet<'a>) { let flyset_plot::ContactSheet { .. } = it; }
fn f673<'a>() -> fn(&'a flyset::Index, flyset_hausdorff::Metric, flyset_plot::Thumbnail<'a>) -> flyset_plot::ContactSheet<'a> { <flyset_plot::ContactSheet<'a>>::new }
fn f674<'a>() -> fn(&mut flyset_plot::ContactSheet<'a>, &str, &[String], &flyset::Found) -> Result<(), flyset_plot::Error> { <flyset_plot::ContactSheet<'a>>::add }
fn f675<'a>() -> fn(flyset_plot::ContactSheet<'a>) -> flyset_plot::Picture { <flyset_plot::ContactSheet<'a>>::finish }
fn f676(it: &flyset_plot::Error) { match it {
    flyset_plot::Error::Dimension { dir, dim } => { let _: *const std::path::PathBuf = dir; let _: *const usize = dim; }
    flyset_plot::Error::Ending { path } => { let _: *const std::path::PathBuf = path; }
    flyset_plot::Error::Occupied { path } => { let _: *const std::path::PathBuf = path; }
    flyset_plot::Error::Io { path, error } => { let _: *const std::path::PathBuf = path; let _: *const std::io::Error = error; }
    flyset_plot::Error::Index(a0) => { let _: *const flyset::Error = a0; }
    _ => {}
} }
fn f677(it: flyset_plot::Error) -> impl From<flyset::Error> + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
const _: usize = flyset_plot::MAX_HITS;
const _: usize = flyset_plot::MAX_QUERIES;
fn f678(it: &flyset_plot::Picture) { let flyset_plot::Picture { svg, omissions } = it; let _: *const String = svg; let _: *const Vec<String> = omissions; }
fn f679(it: flyset_plot::Picture) -> impl Send + Sync { it }
fn f680<'a>(it: &flyset_plot::Plot<'a>) { let flyset_plot::Plot { .. } = it; }
fn f681<'a>() -> fn(&'a flyset::Index, flyset_hausdorff::Metric, bool) -> Result<flyset_plot::Plot<'a>, flyset_plot::Error> { <flyset_plot::Plot<'a>>::new }
fn f682<'a>() -> fn(&mut flyset_plot::Plot<'a>, &str, flyset_vecset::VecSet<'_>, &flyset::Found) -> Result<(), flyset_plot::Error> { <flyset_plot::Plot<'a>>::add }
fn f683<'a>() -> fn(flyset_plot::Plot<'a>) -> flyset_plot::Picture { <flyset_plot::Plot<'a>>::finish }
fn f684<'a>(it: flyset_plot::Plot<'a>) -> impl Send + Sync { it }
fn f685<'a>(it: *mut flyset_plot::Thumbnail<'a>) -> *mut &'a dyn Fn(&str, usize) -> Option<Vec<u8>> { it }
fn f686() -> fn(&std::path::Path) -> Result<(), flyset_plot::Error> { flyset_plot::check }
fn f687() -> fn(&std::path::Path, &str) -> Result<(), flyset_plot::Error> { flyset_plot::write }
fn f688(it: *mut flyset_points::Backend) -> *mut flyset_simd::Backend { it }
fn f689(it: &flyset_points::Bound) { match it {
    flyset_points::Bound::Hausdorff => { }
    flyset_points::Bound::Forward => { }
    flyset_points::Bound::Backward => { }
    flyset_points::Bound::Gap => { }
    flyset_points::Bound::Span => { }
    _ => {}
} }
fn f690(it: flyset_points::Bound) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f691(it: &flyset_points::Error) { match it {
    flyset_points::Error::Rows { found, width } => { let _: *const usize = found; let _: *const usize = width; }
    flyset_points::Error::Malformed { what } => { let _: *const &'static str = what; }
    _ => {}
} }
fn f692(it: flyset_points::Error) -> impl Clone + Eq + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f693(it: &flyset_points::Landmarks) { let flyset_points::Landmarks { .. } = it; }
fn f694() -> fn(&[f64], usize, usize, u64) -> Result<flyset_points::Landmarks, flyset_points::Error> { <flyset_points::Landmarks>::fit }
fn f695() -> fn(&flyset_points::Landmarks) -> Vec<f64> { <flyset_points::Landmarks>::to_values }
fn f696() -> fn(usize, &[f64]) -> Result<flyset_points::Landmarks, flyset_points::Error> { <flyset_points::Landmarks>::from_values }
fn f697() -> fn(&flyset_points::Landmarks) -> usize { <flyset_points::Landmarks>::len }
fn f698() -> fn(&flyset_points::Landmarks, &[f64], &mut Vec<f64>) -> Result<(), flyset_points::Error> { <flyset_points::Landmarks>::describe }
fn f699() -> fn(&flyset_points::Landmarks, &[f64], flyset_points::Bound) -> Result<flyset_points::Window, flyset_points::Error> { <flyset_points::Landmarks>::window }
fn f700(it: flyset_points::Landmarks) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f701<'a>(it: &flyset_points::Leaf<'a>) { let flyset_points::Leaf { .. } = it; }
fn f702<'any, 'this>() -> fn(&'this flyset_points::Leaf<'any>) -> &'this [u32] { <flyset_points::Leaf<'any>>::rows }
fn f703<'any>() -> fn(&flyset_points::Leaf<'any>) -> f64 { <flyset_points::Leaf<'any>>::bound }
fn f704<'a>(it: flyset_points::Leaf<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f705<'a>(it: &flyset_points::Node<'a>) { let flyset_points::Node { .. } = it; }
fn f706<'a>(it: flyset_points::Node<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f707<'a>(it: &flyset_points::SetTree<'a>) { let flyset_points::SetTree { .. } = it; }
fn f708<'a>() -> fn(usize, &'a [f64], &'a [u8], &'a [u32]) -> Result<flyset_points::SetTree<'a>, flyset_points::Error> { <flyset_points::SetTree<'a>>::new }
fn f709<'a, F: FnMut(flyset_points::Node<'_>) -> f64>() -> fn(flyset_points::SetTree<'a>, F) -> flyset_points::Walk<'a, F> { <flyset_points::SetTree<'a>>::walk::<F> }
fn f710<'a>(it: flyset_points::SetTree<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f711(it: &flyset_points::TreeParts) { let flyset_points::TreeParts { nodes, codes, rows, .. } = it; let _: *const Vec<f64> = nodes; let _: *const Vec<u8> = codes; let _: *const Vec<u32> = rows; }
fn f712() -> fn(&[f64], usize) -> Result<flyset_points::TreeParts, flyset_points::Error> { <flyset_points::TreeParts>::build }
fn f713(it: flyset_points::TreeParts) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f714<'a, F>(it: &flyset_points::Walk<'a, F>) { let flyset_points::Walk { .. } = it; }
fn f715<'a, F: FnMut(flyset_points::Node<'_>) -> f64>() -> fn(&mut flyset_points::Walk<'a, F>, f64) -> Option<flyset_points::Leaf<'a>> { <flyset_points::Walk<'a, F>>::next_leaf }
fn f716<'a, F>(it: flyset_points::Walk<'a, F>) -> impl Send where F: Send { it }
fn f717<'a, F>(it: flyset_points::Walk<'a, F>) -> impl Sync where F: Sync { it }
fn f718(it: &flyset_points::Window) { let flyset_points::Window { .. } = it; }
fn f719() -> fn(&flyset_points::Window, flyset_points::Node<'_>) -> f64 { <flyset_points::Window>::bound }
fn f720(a0: &flyset_points::Window, a1: flyset_simd::Backend, a2: &flyset_points::Leaf<'_>, a3: f64, a4: impl FnMut(u32, f64)) { <flyset_points::Window>::survivors(a0, a1, a2, a3, a4) }
fn f721(it: flyset_points::Window) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f722(it: *mut flyset_quant::Backend) -> *mut flyset_simd::Backend { it }
fn f723(it: &flyset_quant::Bounder) { let flyset_quant::Bounder { .. } = it; }
fn f724() -> fn(&flyset_quant::Bounder, flyset_quant::Codes<'_>, &[usize], f64) -> Vec<bool> { <flyset_quant::Bounder>::near }
fn f725(a0: &flyset_quant::Bounder, a1: flyset_quant::Codes<'_>, a2: &[std::ops::Range<usize>], a3: flyset_quant::Side, a4: f64, a5: impl FnMut(usize, flyset_quant::Bounds<'_>)) { <flyset_quant::Bounder>::bound(a0, a1, a2, a3, a4, a5) }
fn f726(it: flyset_quant::Bounder) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f727<'a>(it: &flyset_quant::Bounds<'a>) { let flyset_quant::Bounds { .. } = it; }
fn f728<'a>(a0: flyset_quant::Bounds<'a>) -> impl ExactSizeIterator<Item = f64> { <flyset_quant::Bounds<'a>>::forward(a0) }
fn f729<'a>(a0: flyset_quant::Bounds<'a>) -> impl ExactSizeIterator<Item = f64> { <flyset_quant::Bounds<'a>>::backward(a0) }
fn f730<'a>() -> fn(flyset_quant::Bounds<'a>) -> f64 { <flyset_quant::Bounds<'a>>::greatest }
fn f731<'a>() -> fn(flyset_quant::Bounds<'a>) -> f64 { <flyset_quant::Bounds<'a>>::total }
fn f732<'a>(it: flyset_quant::Bounds<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f733<'a>(it: &flyset_quant::Cells<'a>) { let flyset_quant::Cells { .. } = it; }
fn f734<'a>() -> fn(flyset_simd::Backend, &flyset_quant::Sketcher, &[u8], &[u32], usize) -> Result<Vec<u8>, flyset_quant::Error> { <flyset_quant::Cells<'a>>::build }
fn f735<'a>() -> fn(&'a flyset_quant::Sketcher, &'a [u8]) -> Result<flyset_quant::Cells<'a>, flyset_quant::Error> { <flyset_quant::Cells<'a>>::open }
fn f736<'a>() -> fn(flyset_quant::Cells<'a>, flyset_simd::Backend, &[f32], f64, usize) -> Result<flyset_quant::Order<'a>, flyset_quant::Error> { <flyset_quant::Cells<'a>>::order }
fn f737<'a>(it: flyset_quant::Cells<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f738<'a>(it: &flyset_quant::Codes<'a>) { let flyset_quant::Codes { .. } = it; }
const fn f739<'a>() -> &'static [u8] { <flyset_quant::Codes<'a>>::PADDING }
fn f740<'a>() -> fn(&'a [u8], usize) -> Result<flyset_quant::Codes<'a>, flyset_quant::Error> { <flyset_quant::Codes<'a>>::new }
fn f741<'a>() -> fn(flyset_quant::Codes<'a>) -> usize { <flyset_quant::Codes<'a>>::len }
fn f742<'a>() -> fn(flyset_quant::Codes<'a>) -> bool { <flyset_quant::Codes<'a>>::is_empty }
fn f743<'a>(it: flyset_quant::Codes<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f744(it: *mut flyset_quant::Entries) -> *mut flyset_vecset::Entries { it }
fn f745(it: &flyset_quant::Error) { match it {
    flyset_quant::Error::Dimension { expected, found } => { let _: *const usize = expected; let _: *const usize = found; }
    flyset_quant::Error::TooWide { found, limit } => { let _: *const usize = found; let _: *const usize = limit; }
    flyset_quant::Error::Malformed { what } => { let _: *const &'static str = what; }
    _ => {}
} }
fn f746(it: flyset_quant::Error) -> impl Clone + Eq + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f747<'a>(it: &flyset_quant::Order<'a>) { let flyset_quant::Order { .. } = it; }
fn f748<'any>() -> fn(&mut flyset_quant::Order<'any>, usize) -> Vec<u32> { <flyset_quant::Order<'any>>::next_batch }
fn f749<'any>() -> fn(&mut flyset_quant::Order<'any>, usize) -> Vec<u32> { <flyset_quant::Order<'any>>::next_band }
fn f750<'any>() -> fn(&flyset_quant::Order<'any>) -> usize { <flyset_quant::Order<'any>>::opened }
fn f751<'a>(it: flyset_quant::Order<'a>) -> impl Send + Sync { it }
fn f752(it: &flyset_quant::Quantizer) { let flyset_quant::Quantizer { .. } = it; }
fn f753() -> fn(&flyset_quant::Quantizer, flyset_simd::Backend, flyset_vecset::VecSet<'_>, flyset_vecset::Entries, f64) -> Result<Option<flyset_quant::Bounder>, flyset_quant::Error> { <flyset_quant::Quantizer>::bounder }
fn f754() -> fn(flyset_vecset::VecSet<'_>) -> Result<flyset_quant::Quantizer, flyset_quant::Error> { <flyset_quant::Quantizer>::fit }
fn f755() -> fn(&flyset_quant::Quantizer) -> Vec<f32> { <flyset_quant::Quantizer>::to_values }
fn f756() -> fn(usize, &[f32]) -> Result<flyset_quant::Quantizer, flyset_quant::Error> { <flyset_quant::Quantizer>::from_values }
fn f757() -> fn(&flyset_quant::Quantizer) -> usize { <flyset_quant::Quantizer>::dim }
fn f758() -> fn(&flyset_quant::Quantizer) -> f64 { <flyset_quant::Quantizer>::unit }
fn f759() -> fn(&flyset_quant::Quantizer) -> usize { <flyset_quant::Quantizer>::code_len }
fn f760() -> fn(&flyset_quant::Quantizer, flyset_vecset::VecSet<'_>, &mut Vec<u8>) -> Result<(), flyset_quant::Error> { <flyset_quant::Quantizer>::encode }
fn f761() -> fn(&flyset_quant::Quantizer, flyset_vecset::VecSet<'_>) -> Vec<usize> { <flyset_quant::Quantizer>::most_unusual_first }
fn f762() -> fn(&flyset_quant::Quantizer, flyset_vecset::VecSet<'_>) -> Result<Vec<f32>, flyset_quant::Error> { <flyset_quant::Quantizer>::pooled_direction }
fn f763() -> fn(&flyset_quant::Quantizer, flyset_vecset::VecSet<'_>) -> Result<Vec<f32>, flyset_quant::Error> { <flyset_quant::Quantizer>::heading }
fn f764(it: flyset_quant::Quantizer) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f765(it: &flyset_quant::Rotation) { let flyset_quant::Rotation { .. } = it; }
fn f766(a0: usize, a1: impl FnMut() -> bool) -> flyset_quant::Rotation { <flyset_quant::Rotation>::new(a0, a1) }
fn f767() -> fn(&flyset_quant::Rotation, &mut [f32]) { <flyset_quant::Rotation>::apply }
fn f768(it: flyset_quant::Rotation) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f769(it: &flyset_quant::Side) { match it {
    flyset_quant::Side::Lower => { }
    flyset_quant::Side::Upper => { }
} }
fn f770(it: flyset_quant::Side) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f771(it: &flyset_quant::Sketcher) { let flyset_quant::Sketcher { .. } = it; }
fn f772() -> fn(flyset_vecset::VecSet<'_>, &[usize]) -> Result<flyset_quant::Sketcher, flyset_quant::Error> { <flyset_quant::Sketcher>::fit }
fn f773() -> fn(&flyset_quant::Sketcher) -> Vec<f32> { <flyset_quant::Sketcher>::to_values }
fn f774() -> fn(usize, &[f32]) -> Result<flyset_quant::Sketcher, flyset_quant::Error> { <flyset_quant::Sketcher>::from_values }
fn f775() -> fn(&flyset_quant::Sketcher) -> usize { <flyset_quant::Sketcher>::sketch_len }
fn f776() -> fn(&flyset_quant::Sketcher) -> f64 { <flyset_quant::Sketcher>::typical_size }
fn f777() -> fn(&flyset_quant::Sketcher, flyset_vecset::VecSet<'_>, &[usize], &mut Vec<u8>) -> Result<(), flyset_quant::Error> { <flyset_quant::Sketcher>::sketch }
fn f778(it: flyset_quant::Sketcher) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f779<'a>(it: *mut flyset_quant::VecSet<'a>) -> *mut flyset_vecset::VecSet<'a> { it }
fn f780(it: &flyset_record::Crs) { let flyset_record::Crs { name, code, unit, .. } = it; let _: *const String = name; let _: *const Option<String> = code; let _: *const Option<String> = unit; }
fn f781(a0: impl Into<String>) -> flyset_record::Crs { <flyset_record::Crs>::new(a0) }
fn f782(it: flyset_record::Crs) -> impl Clone + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
fn f783<'de>(it: flyset_record::Crs) -> impl serde::de::Deserialize<'de> { it }
fn f784(it: *mut flyset_record::Part) -> *mut flyset_vecset::Part { it }
fn f785<'a>(it: &flyset_record::Record<'a>) { let flyset_record::Record { id, set, parts, texts, attributes, .. } = it; let _: *const Option<std::borrow::Cow<'a, str>> = id; let _: *const flyset_vecset::VecSet<'a> = set; let _: *const Vec<flyset_vecset::Part> = parts; let _: *const std::borrow::Cow<'a, [String]> = texts; let _: *const Vec<(std::borrow::Cow<'a, str>, std::borrow::Cow<'a, [flyset_attributes::Value]>)> = attributes; }
fn f786<'a>() -> fn(flyset_vecset::VecSet<'a>) -> flyset_record::Record<'a> { <flyset_record::Record<'a>>::new }
fn f787<'a>(a0: flyset_record::Record<'a>, a1: impl Into<std::borrow::Cow<'a, str>>) -> flyset_record::Record<'a> { <flyset_record::Record<'a>>::with_id(a0, a1) }
fn f788<'a>(a0: flyset_record::Record<'a>, a1: impl IntoIterator<Item = flyset_vecset::Part>) -> flyset_record::Record<'a> { <flyset_record::Record<'a>>::with_parts(a0, a1) }
fn f789<'a>(a0: flyset_record::Record<'a>, a1: impl IntoIterator<Item = impl Into<String>>) -> flyset_record::Record<'a> { <flyset_record::Record<'a>>::with_texts(a0, a1) }
fn f790<'a>(a0: flyset_record::Record<'a>, a1: impl Into<std::borrow::Cow<'a, str>>, a2: impl IntoIterator<Item = impl Into<flyset_attributes::Value>>) -> flyset_record::Record<'a> { <flyset_record::Record<'a>>::with_attribute(a0, a1, a2) }
fn f791<'a>(it: flyset_record::Record<'a>) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f792(it: *mut flyset_residual::Backend) -> *mut flyset_simd::Backend { it }
fn f793(it: &flyset_residual::Bits) { match it {
    flyset_residual::Bits::Two => { }
    flyset_residual::Bits::Four => { }
    flyset_residual::Bits::Eight => { }
    _ => {}
} }
fn f794(it: flyset_residual::Bits) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f795<'a>(it: &flyset_residual::Bounder<'a>) { let flyset_residual::Bounder { .. } = it; }
fn f796<'a>() -> fn(&'a flyset_residual::Table, flyset_residual::Wanted, f64) -> flyset_residual::Bounder<'a> { <flyset_residual::Bounder<'a>>::new }
fn f797<'this, 'a>() -> fn(&'this mut flyset_residual::Bounder<'a>, flyset_residual::Codes<'_>) -> &'this flyset_residual::SetEntries { <flyset_residual::Bounder<'a>>::bound }
fn f798<'this, 'a>() -> fn(&'this mut flyset_residual::Bounder<'a>, flyset_residual::Codes<'_>, f64) -> Option<&'this flyset_residual::SetEntries> { <flyset_residual::Bounder<'a>>::bound_within }
fn f799<'a>(it: flyset_residual::Bounder<'a>) -> impl Send + Sync { it }
fn f800(it: &flyset_residual::Codebook) { let flyset_residual::Codebook { .. } = it; }
fn f801() -> fn(&flyset_residual::Codebook) -> Vec<u8> { <flyset_residual::Codebook>::to_bytes }
fn f802() -> fn(usize, &[u8]) -> Result<flyset_residual::Codebook, flyset_residual::Error> { <flyset_residual::Codebook>::from_bytes }
fn f803() -> fn(&flyset_residual::Codebook) -> usize { <flyset_residual::Codebook>::len }
fn f804() -> fn(&flyset_residual::Codebook) -> usize { <flyset_residual::Codebook>::dim }
fn f805(it: flyset_residual::Codebook) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f806<'a>(it: &flyset_residual::Codes<'a>) { let flyset_residual::Codes { .. } = it; }
fn f807<'a>() -> fn(&'a flyset_residual::Codebook, flyset_residual::Bits, &'a [flyset_residual::Head], &'a [u8]) -> Result<flyset_residual::Codes<'a>, flyset_residual::Error> { <flyset_residual::Codes<'a>>::new }
fn f808<'a>() -> fn(flyset_residual::Codes<'a>, std::ops::Range<usize>) -> flyset_residual::Codes<'a> { <flyset_residual::Codes<'a>>::slice }
fn f809<'a>() -> fn(flyset_residual::Codes<'a>) -> &'a flyset_residual::Codebook { <flyset_residual::Codes<'a>>::codebook }
fn f810<'a>() -> fn(flyset_residual::Codes<'a>) -> flyset_residual::Bits { <flyset_residual::Codes<'a>>::bits }
fn f811<'a>() -> fn(flyset_residual::Codes<'a>) -> &'a [flyset_residual::Head] { <flyset_residual::Codes<'a>>::heads }
fn f812<'a>() -> fn(flyset_residual::Codes<'a>) -> &'a [u8] { <flyset_residual::Codes<'a>>::levels }
fn f813<'a>() -> fn(flyset_residual::Codes<'a>, &mut Vec<f32>) { <flyset_residual::Codes<'a>>::decode }
fn f814<'a>(it: flyset_residual::Codes<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f815(it: &flyset_residual::Encoded) { let flyset_residual::Encoded { heads, levels, .. } = it; let _: *const Vec<flyset_residual::Head> = heads; let _: *const Vec<u8> = levels; }
fn f816(it: flyset_residual::Encoded) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f817<'a>(it: &flyset_residual::Encoder<'a>) { let flyset_residual::Encoder { .. } = it; }
fn f818<'a>() -> fn(flyset_simd::Backend, &'a flyset_residual::Codebook, flyset_residual::Bits, flyset_residual::Original) -> flyset_residual::Encoder<'a> { <flyset_residual::Encoder<'a>>::new }
fn f819<'a>() -> fn(&flyset_residual::Encoder<'a>, flyset_vecset::VecSet<'_>) -> Result<flyset_residual::Encoded, flyset_residual::Error> { <flyset_residual::Encoder<'a>>::encode }
fn f820<'a>(it: flyset_residual::Encoder<'a>) -> impl Send + Sync { it }
fn f821(it: *mut flyset_residual::Entries) -> *mut flyset_vecset::Entries { it }
fn f822(it: &flyset_residual::Error) { match it {
    flyset_residual::Error::Dimension { expected, found } => { let _: *const usize = expected; let _: *const usize = found; }
    flyset_residual::Error::Malformed { what } => { let _: *const &'static str = what; }
    flyset_residual::Error::Full => { }
    _ => {}
} }
fn f823(it: flyset_residual::Error) -> impl Clone + Eq + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f824(it: &flyset_residual::Head) { let flyset_residual::Head { centroid, .. } = it; let _: *const u16 = centroid; }
fn f825(it: flyset_residual::Head) -> impl Clone + Copy + Default + Send + Sync + std::fmt::Debug { it }
fn f826(it: flyset_residual::Head) -> impl zerocopy::TryFromBytes { it }
fn f827(it: flyset_residual::Head) -> impl zerocopy::FromZeros { it }
fn f828(it: flyset_residual::Head) -> impl zerocopy::FromBytes { it }
fn f829(it: flyset_residual::Head) -> impl zerocopy::IntoBytes { it }
fn f830(it: flyset_residual::Head) -> impl zerocopy::Immutable { it }
fn f831(it: flyset_residual::Head) -> impl zerocopy::KnownLayout<PointerMetadata = <half::bf16 as zerocopy::KnownLayout>::PointerMetadata> { it }
const _: usize = flyset_residual::MAX_CENTROIDS;
fn f832(it: &flyset_residual::Original) { match it {
    flyset_residual::Original::Kept => { }
    flyset_residual::Original::Dropped => { }
    _ => {}
} }
fn f833(it: flyset_residual::Original) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f834(it: &flyset_residual::SetEntries) { let flyset_residual::SetEntries { forward, backward, greatest, total, .. } = it; let _: *const Vec<f32> = forward; let _: *const Vec<f32> = backward; let _: *const f32 = greatest; let _: *const f64 = total; }
fn f835(it: flyset_residual::SetEntries) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
fn f836(it: &flyset_residual::Table) { let flyset_residual::Table { .. } = it; }
fn f837() -> fn(flyset_simd::Backend, &flyset_residual::Codebook, flyset_vecset::VecSet<'_>, flyset_vecset::Entries) -> Result<Option<flyset_residual::Table>, flyset_residual::Error> { <flyset_residual::Table>::new }
fn f838(it: flyset_residual::Table) -> impl Clone + Send + Sync { it }
fn f839(it: &flyset_residual::Trainer) { let flyset_residual::Trainer { .. } = it; }
fn f840() -> fn(flyset_simd::Backend, flyset_vecset::VecSet<'_>, usize) -> flyset_residual::Trainer { <flyset_residual::Trainer>::new }
fn f841() -> fn(flyset_simd::Backend, flyset_residual::Codebook, usize) -> flyset_residual::Trainer { <flyset_residual::Trainer>::extending }
fn f842() -> fn(&mut flyset_residual::Trainer, flyset_vecset::VecSet<'_>) -> Result<(), flyset_residual::Error> { <flyset_residual::Trainer>::add }
fn f843() -> fn(flyset_residual::Trainer) -> flyset_residual::Codebook { <flyset_residual::Trainer>::finish }
fn f844(it: flyset_residual::Trainer) -> impl Send + Sync { it }
fn f845<'a>(it: *mut flyset_residual::VecSet<'a>) -> *mut flyset_vecset::VecSet<'a> { it }
fn f846(it: &flyset_residual::Wanted) { let flyset_residual::Wanted { backward, greatest, total, .. } = it; let _: *const bool = backward; let _: *const bool = greatest; let _: *const bool = total; }
fn f847(it: flyset_residual::Wanted) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
const _: &str = flyset_server::API_KEY_VARIABLE;
fn f848(it: &flyset_server::Config) { let flyset_server::Config { folder, address, is_read_only, api_key, read_key, models, origins, timeout, most_body_bytes, threads, log } = it; let _: *const std::path::PathBuf = folder; let _: *const std::net::SocketAddr = address; let _: *const bool = is_read_only; let _: *const Option<String> = api_key; let _: *const Option<String> = read_key; let _: *const Vec<String> = models; let _: *const Vec<String> = origins; let _: *const std::time::Duration = timeout; let _: *const usize = most_body_bytes; let _: *const usize = threads; let _: *const fn(&str) = log; }
fn f849(it: flyset_server::Config) -> impl Send + Sync { it }
const _: &str = flyset_server::READ_KEY_VARIABLE;
fn f850(it: &flyset_server::StartError) { let flyset_server::StartError { .. } = it; }
fn f851(it: flyset_server::StartError) -> impl Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f852() -> fn(flyset_server::Config) -> Result<(), flyset_server::StartError> { flyset_server::serve }
fn f853(it: &flyset_simd::Backend) { let flyset_simd::Backend { .. } = it; }
const fn f854() -> flyset_simd::Backend { <flyset_simd::Backend>::PORTABLE }
fn f855() -> fn() -> Result<flyset_simd::Backend, flyset_simd::Error> { <flyset_simd::Backend>::active }
fn f856() -> impl Iterator<Item = flyset_simd::Backend> { <flyset_simd::Backend>::available() }
fn f857() -> fn(flyset_simd::Backend) -> flyset_simd::Isa { <flyset_simd::Backend>::isa }
fn f858() -> fn(flyset_simd::Backend) -> &'static str { <flyset_simd::Backend>::name }
fn f859(it: flyset_simd::Backend) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr<Err = flyset_simd::Error> { it }
fn f860(it: &flyset_simd::Error) { match it {
    flyset_simd::Error::Unknown(a0) => { let _: *const String = a0; }
    flyset_simd::Error::Missing(a0) => { let _: *const flyset_simd::Isa = a0; }
    _ => {}
} }
fn f861(it: flyset_simd::Error) -> impl Clone + Eq + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f862(it: &flyset_simd::Isa) { match it {
    flyset_simd::Isa::Avx512 => { }
    flyset_simd::Isa::Avx2 => { }
    flyset_simd::Isa::Portable => { }
    flyset_simd::Isa::Avx512Vnni => { }
    flyset_simd::Isa::NeonDot => { }
    flyset_simd::Isa::Neon => { }
    _ => {}
} }
fn f863(it: flyset_simd::Isa) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
fn f864<T>() -> fn(&[T]) { flyset_simd::prefetch::<T> }
fn f865<T>() -> fn(*const T) { flyset_simd::prefetch_line::<T> }
fn f866<T>(it: &flyset_store::Array<T>) { let flyset_store::Array { .. } = it; }
fn f867<'this, T>() -> fn(&'this flyset_store::Array<T>) -> &'this std::path::Path { <flyset_store::Array<T>>::path }
fn f868<T>(it: flyset_store::Array<T>) -> impl Clone + std::fmt::Debug + std::ops::Deref<Target = [T]> { it }
fn f869<T: Sync>(it: flyset_store::Array<T>) -> impl Send + Sync { it }
fn f870(it: &flyset_store::Blob) { let flyset_store::Blob { .. } = it; }
fn f871<'this>() -> fn(&'this flyset_store::Blob) -> &'this std::path::Path { <flyset_store::Blob>::path }
fn f872<T: zerocopy::FromBytes + zerocopy::Immutable>() -> fn(flyset_store::Blob) -> Result<flyset_store::Array<T>, flyset_store::Error> { <flyset_store::Blob>::cast::<T> }
fn f873() -> fn(&flyset_store::Blob) -> Result<(), flyset_store::Error> { <flyset_store::Blob>::verify }
fn f874(it: flyset_store::Blob) -> impl AsRef<[u8]> + Clone + Send + Sync + std::fmt::Debug { it }
fn f875(it: &flyset_store::Error) { match it {
    flyset_store::Error::Missing { path } => { let _: *const std::path::PathBuf = path; }
    flyset_store::Error::NotAFolder { path } => { let _: *const std::path::PathBuf = path; }
    flyset_store::Error::NotAnIndex { path } => { let _: *const std::path::PathBuf = path; }
    flyset_store::Error::Unfinished { path } => { let _: *const std::path::PathBuf = path; }
    flyset_store::Error::Exists { path } => { let _: *const std::path::PathBuf = path; }
    flyset_store::Error::ForeignFiles { path, entry } => { let _: *const std::path::PathBuf = path; let _: *const std::path::PathBuf = entry; }
    flyset_store::Error::Locked { path } => { let _: *const std::path::PathBuf = path; }
    flyset_store::Error::NewerVersion { path, found, supported } => { let _: *const std::path::PathBuf = path; let _: *const u32 = found; let _: *const u32 = supported; }
    flyset_store::Error::Damaged { path, reason } => { let _: *const std::path::PathBuf = path; let _: *const String = reason; }
    flyset_store::Error::Payload { path, reason } => { let _: *const std::path::PathBuf = path; let _: *const String = reason; }
    flyset_store::Error::UnknownFile { path } => { let _: *const std::path::PathBuf = path; }
    flyset_store::Error::BadLabel { label } => { let _: *const String = label; }
    flyset_store::Error::Io { path, action, cause } => { let _: *const std::path::PathBuf = path; let _: *const &'static str = action; let _: *const std::io::Error = cause; }
    _ => {}
} }
fn f876(it: flyset_store::Error) -> impl Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f877(it: &flyset_store::FileId) { let flyset_store::FileId { .. } = it; }
fn f878(it: flyset_store::FileId) -> impl Clone + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::hash::Hash { it }
fn f879<'de>(it: flyset_store::FileId) -> impl serde::de::Deserialize<'de> { it }
fn f880(it: &flyset_store::FileWriter) { let flyset_store::FileWriter { .. } = it; }
fn f881<T: zerocopy::IntoBytes + zerocopy::Immutable>() -> fn(&mut flyset_store::FileWriter, &[T]) -> Result<(), flyset_store::Error> { <flyset_store::FileWriter>::write_slice::<T> }
fn f882(a0: &mut flyset_store::FileWriter, a1: impl FnOnce(&mut flyset_store::FileWriter) -> std::io::Result<()>) -> Result<(), flyset_store::Error> { <flyset_store::FileWriter>::write_with(a0, a1) }
fn f883() -> fn(flyset_store::FileWriter) -> Result<(flyset_store::FileId, flyset_store::Blob), flyset_store::Error> { <flyset_store::FileWriter>::finish }
fn f884(it: flyset_store::FileWriter) -> impl Send + Sync + std::fmt::Debug + std::io::Write { it }
fn f885(it: &flyset_store::Snapshot) { let flyset_store::Snapshot { .. } = it; }
fn f886() -> fn(&std::path::Path) -> Result<flyset_store::Snapshot, flyset_store::Error> { <flyset_store::Snapshot>::open }
fn f887<T: serde::de::DeserializeOwned>() -> fn(&flyset_store::Snapshot) -> Result<T, flyset_store::Error> { <flyset_store::Snapshot>::payload::<T> }
fn f888() -> fn(&flyset_store::Snapshot, &flyset_store::FileId) -> Result<flyset_store::Blob, flyset_store::Error> { <flyset_store::Snapshot>::blob }
fn f889() -> fn(&flyset_store::Snapshot) -> Result<(), flyset_store::Error> { <flyset_store::Snapshot>::verify }
fn f890() -> fn(&flyset_store::Snapshot, &flyset_store::Snapshot) -> bool { <flyset_store::Snapshot>::is_same_commit }
fn f891() -> fn(&flyset_store::Snapshot) -> u64 { <flyset_store::Snapshot>::size_in_bytes }
fn f892<'this>() -> fn(&'this flyset_store::Snapshot) -> &'this std::path::Path { <flyset_store::Snapshot>::dir }
fn f893(it: flyset_store::Snapshot) -> impl Send + Sync + std::fmt::Debug { it }
fn f894(it: &flyset_store::Transaction) { let flyset_store::Transaction { .. } = it; }
fn f895() -> fn(&std::path::Path, bool) -> Result<flyset_store::Transaction, flyset_store::Error> { <flyset_store::Transaction>::create }
fn f896() -> fn(&std::path::Path) -> Result<(flyset_store::Transaction, flyset_store::Snapshot), flyset_store::Error> { <flyset_store::Transaction>::update }
fn f897() -> fn(&flyset_store::Transaction, &str) -> Result<flyset_store::FileWriter, flyset_store::Error> { <flyset_store::Transaction>::new_file }
fn f898<T: serde::Serialize>() -> fn(flyset_store::Transaction, &[flyset_store::FileId], &T) -> Result<flyset_store::Snapshot, flyset_store::Error> { <flyset_store::Transaction>::commit::<T> }
fn f899(it: flyset_store::Transaction) -> impl Send + Sync + std::fmt::Debug { it }
fn f900(it: &flyset_synth::Error) { match it {
    flyset_synth::Error::UnknownShape { name } => { let _: *const String = name; }
    flyset_synth::Error::Dimension { dim, max } => { let _: *const usize = dim; let _: *const usize = max; }
    flyset_synth::Error::NothingToMeasure { sets, queries } => { let _: *const usize = sets; let _: *const usize = queries; }
    flyset_synth::Error::QueryDimension { base, queries } => { let _: *const usize = base; let _: *const usize = queries; }
    _ => {}
} }
fn f901(it: flyset_synth::Error) -> impl Clone + Eq + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f902(it: &flyset_synth::Generator) { let flyset_synth::Generator { .. } = it; }
fn f903() -> fn(flyset_synth::Shape, u64) -> flyset_synth::Generator { <flyset_synth::Generator>::new }
fn f904() -> fn(flyset_synth::Shape, usize, u64) -> Result<flyset_synth::Generator, flyset_synth::Error> { <flyset_synth::Generator>::with_dim }
fn f905() -> fn(&flyset_synth::Generator) -> usize { <flyset_synth::Generator>::dim }
fn f906() -> fn(&flyset_synth::Generator, usize) -> usize { <flyset_synth::Generator>::set_len }
fn f907() -> fn(&flyset_synth::Generator, std::ops::Range<usize>) -> flyset_vecset::VecSets { <flyset_synth::Generator>::sets }
fn f908() -> fn(&flyset_synth::Generator, usize) -> flyset_vecset::VecSets { <flyset_synth::Generator>::queries }
fn f909(it: flyset_synth::Generator) -> impl Clone + Send + Sync + std::fmt::Debug { it }
fn f910(it: &flyset_synth::Hardness) { let flyset_synth::Hardness { median_similarity, tenth_similarity, mean_length, variance, centroid_recall, .. } = it; let _: *const f64 = median_similarity; let _: *const f64 = tenth_similarity; let _: *const f64 = mean_length; let _: *const [f64; 3] = variance; let _: *const f64 = centroid_recall; }
const fn f911() -> flyset_synth::Hardness { <flyset_synth::Hardness>::REAL }
const fn f912() -> usize { <flyset_synth::Hardness>::SETS }
fn f913() -> fn(&flyset_vecset::VecSets, &flyset_vecset::VecSets) -> Result<flyset_synth::Hardness, flyset_synth::Error> { <flyset_synth::Hardness>::measure }
fn f914(it: flyset_synth::Hardness) -> impl Clone + Copy + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display { it }
fn f915(it: &flyset_synth::Shape) { match it {
    flyset_synth::Shape::Cs => { }
    flyset_synth::Shape::Medicine => { }
    flyset_synth::Shape::Picture => { }
    _ => {}
} }
const fn f916() -> &'static [flyset_synth::Shape] { <flyset_synth::Shape>::ALL }
fn f917() -> fn(flyset_synth::Shape) -> usize { <flyset_synth::Shape>::sets }
const fn f918(a0: flyset_synth::Shape) -> usize { <flyset_synth::Shape>::sets(a0) }
fn f919() -> fn(flyset_synth::Shape) -> usize { <flyset_synth::Shape>::vectors }
const fn f920(a0: flyset_synth::Shape) -> usize { <flyset_synth::Shape>::vectors(a0) }
fn f921() -> fn(flyset_synth::Shape) -> usize { <flyset_synth::Shape>::dim }
const fn f922(a0: flyset_synth::Shape) -> usize { <flyset_synth::Shape>::dim(a0) }
fn f923() -> fn(flyset_synth::Shape) -> std::ops::RangeInclusive<usize> { <flyset_synth::Shape>::sizes }
const fn f924(a0: flyset_synth::Shape) -> std::ops::RangeInclusive<usize> { <flyset_synth::Shape>::sizes(a0) }
fn f925(it: flyset_synth::Shape) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr<Err = flyset_synth::Error> { it }
fn f926(it: &flyset_transformer::Error) { let flyset_transformer::Error { .. } = it; }
fn f927(it: flyset_transformer::Error) -> impl Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
fn f928(it: &flyset_transformer::ImageTransformer) { let flyset_transformer::ImageTransformer { .. } = it; }
const fn f929() -> &'static [&'static str] { <flyset_transformer::ImageTransformer>::ARCHITECTURES }
fn f930() -> fn(&serde_json::Value, &flyset_transformer::Weights<'_>, [usize; 2]) -> Result<flyset_transformer::ImageTransformer, flyset_transformer::Error> { <flyset_transformer::ImageTransformer>::new }
fn f931() -> fn(&flyset_transformer::ImageTransformer) -> usize { <flyset_transformer::ImageTransformer>::dim }
fn f932() -> fn(&flyset_transformer::ImageTransformer) -> usize { <flyset_transformer::ImageTransformer>::tokens }
fn f933() -> fn(&flyset_transformer::ImageTransformer, &[&[f32]]) -> Result<Vec<f32>, flyset_transformer::Error> { <flyset_transformer::ImageTransformer>::run }
fn f934(it: flyset_transformer::ImageTransformer) -> impl Send + Sync { it }
fn f935(it: &flyset_transformer::Linear) { let flyset_transformer::Linear { .. } = it; }
fn f936() -> fn(&flyset_transformer::Weights<'_>, &str, usize) -> Result<flyset_transformer::Linear, flyset_transformer::Error> { <flyset_transformer::Linear>::load }
fn f937() -> fn(&flyset_transformer::Linear) -> usize { <flyset_transformer::Linear>::outputs }
fn f938() -> fn(&flyset_transformer::Linear, &[f32], &mut Vec<f32>) -> Result<(), flyset_transformer::Error> { <flyset_transformer::Linear>::apply }
fn f939(it: flyset_transformer::Linear) -> impl Send + Sync { it }
fn f940(it: &flyset_transformer::TextTransformer) { let flyset_transformer::TextTransformer { .. } = it; }
const fn f941() -> &'static [&'static str] { <flyset_transformer::TextTransformer>::ARCHITECTURES }
fn f942() -> fn(&serde_json::Value, &flyset_transformer::Weights<'_>) -> Result<flyset_transformer::TextTransformer, flyset_transformer::Error> { <flyset_transformer::TextTransformer>::new }
fn f943() -> fn(&flyset_transformer::TextTransformer) -> usize { <flyset_transformer::TextTransformer>::dim }
fn f944() -> fn(&flyset_transformer::TextTransformer, &[flyset_transformer::Tokens<'_>]) -> Result<Vec<f32>, flyset_transformer::Error> { <flyset_transformer::TextTransformer>::run }
fn f945(it: flyset_transformer::TextTransformer) -> impl Send + Sync { it }
fn f946<'a>(it: &flyset_transformer::Tokens<'a>) { let flyset_transformer::Tokens { .. } = it; }
fn f947<'a>() -> fn(&'a [u32]) -> flyset_transformer::Tokens<'a> { <flyset_transformer::Tokens<'a>>::new }
fn f948<'a>() -> fn(flyset_transformer::Tokens<'a>, usize) -> flyset_transformer::Tokens<'a> { <flyset_transformer::Tokens<'a>>::attending_to }
fn f949<'a>(it: flyset_transformer::Tokens<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f950<'a>(it: &flyset_transformer::Weights<'a>) { let flyset_transformer::Weights { .. } = it; }
fn f951<'a>() -> fn(&'a [u8]) -> Result<flyset_transformer::Weights<'a>, flyset_transformer::Error> { <flyset_transformer::Weights<'a>>::from_safetensors }
fn f952<'a>() -> fn(&mut flyset_transformer::Weights<'a>, String, Vec<usize>, &'a [u8]) { <flyset_transformer::Weights<'a>>::insert }
fn f953<'a>(it: flyset_transformer::Weights<'a>) -> impl Default + Send + Sync { it }
fn f954(it: &flyset_vecset::AxisOrder) { match it {
    flyset_vecset::AxisOrder::LatLon => { }
    flyset_vecset::AxisOrder::LonLat => { }
} }
const fn f955() -> &'static [flyset_vecset::AxisOrder] { <flyset_vecset::AxisOrder>::ALL }
fn f956() -> fn(flyset_vecset::AxisOrder) -> &'static str { <flyset_vecset::AxisOrder>::name }
fn f957(it: flyset_vecset::AxisOrder) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
fn f958(it: &flyset_vecset::Entries) { match it {
    flyset_vecset::Entries::Distances => { }
    flyset_vecset::Entries::NegatedDots => { }
    _ => {}
} }
fn f959(it: flyset_vecset::Entries) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f960(it: &flyset_vecset::Error) { match it {
    flyset_vecset::Error::ZeroDimension => { }
    flyset_vecset::Error::Empty => { }
    flyset_vecset::Error::EmptyAt { set } => { let _: *const usize = set; }
    flyset_vecset::Error::Ragged { values, dim } => { let _: *const usize = values; let _: *const usize = dim; }
    flyset_vecset::Error::NotFinite { vector, coordinate, value } => { let _: *const usize = vector; let _: *const usize = coordinate; let _: *const f32 = value; }
    flyset_vecset::Error::Dimension { expected, found } => { let _: *const usize = expected; let _: *const usize = found; }
    flyset_vecset::Error::NotRounded => { }
    flyset_vecset::Error::PartStart { start, vectors } => { let _: *const usize = start; let _: *const usize = vectors; }
    flyset_vecset::Error::Lengths { sum, vectors } => { let _: *const u128 = sum; let _: *const usize = vectors; }
    _ => {}
} }
fn f961(it: flyset_vecset::Error) -> impl Clone + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
const _: usize = flyset_vecset::MAX_F64_DIMENSION;
fn f962(it: &flyset_vecset::Part) { let flyset_vecset::Part { start, kind, .. } = it; let _: *const u32 = start; let _: *const flyset_vecset::PartKind = kind; }
fn f963() -> fn(u32, flyset_vecset::PartKind) -> flyset_vecset::Part { <flyset_vecset::Part>::new }
fn f964(a0: &[flyset_vecset::Part], a1: usize) -> impl Iterator<Item = (flyset_vecset::PartKind, std::ops::Range<usize>)> { <flyset_vecset::Part>::spans(a0, a1) }
fn f965(it: flyset_vecset::Part) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f966(it: &flyset_vecset::PartKind) { match it {
    flyset_vecset::PartKind::Points => { }
    flyset_vecset::PartKind::Line => { }
    flyset_vecset::PartKind::Ring => { }
    flyset_vecset::PartKind::Hole => { }
    _ => {}
} }
fn f967() -> fn(flyset_vecset::PartKind) -> bool { <flyset_vecset::PartKind>::is_closed }
fn f968(it: flyset_vecset::PartKind) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
fn f969<'a>(it: &flyset_vecset::VecSet<'a>) { let flyset_vecset::VecSet { .. } = it; }
fn f970<'a>() -> fn(&'a [f32], usize) -> Result<flyset_vecset::VecSet<'a>, flyset_vecset::Error> { <flyset_vecset::VecSet<'a>>::new }
fn f971<'a>() -> fn(&'a [f32], usize) -> Result<flyset_vecset::VecSet<'a>, flyset_vecset::Error> { <flyset_vecset::VecSet<'a>>::from_finite }
fn f972<'a>() -> fn(flyset_vecset::VecSet<'a>, &'a [flyset_vecset::Part]) -> Result<flyset_vecset::VecSet<'a>, flyset_vecset::Error> { <flyset_vecset::VecSet<'a>>::with_parts }
fn f973<'a>() -> fn(flyset_vecset::VecSet<'a>) -> &'a [flyset_vecset::Part] { <flyset_vecset::VecSet<'a>>::parts }
fn f974<'a>() -> fn(flyset_vecset::VecSet<'a>, &'a [f64]) -> Result<flyset_vecset::VecSet<'a>, flyset_vecset::Error> { <flyset_vecset::VecSet<'a>>::with_f64 }
fn f975<'a>() -> fn(flyset_vecset::VecSet<'a>) -> Option<&'a [f64]> { <flyset_vecset::VecSet<'a>>::f64_values }
fn f976<'a>() -> fn(flyset_vecset::VecSet<'a>) -> Vec<f64> { <flyset_vecset::VecSet<'a>>::to_f64 }
fn f977<'a>() -> fn(flyset_vecset::VecSet<'a>) -> usize { <flyset_vecset::VecSet<'a>>::dim }
fn f978<'a>() -> fn(flyset_vecset::VecSet<'a>) -> usize { <flyset_vecset::VecSet<'a>>::len }
fn f979<'a>() -> fn(flyset_vecset::VecSet<'a>, usize) -> &'a [f32] { <flyset_vecset::VecSet<'a>>::vector }
fn f980<'a>() -> fn(flyset_vecset::VecSet<'a>) -> std::slice::ChunksExact<'a, f32> { <flyset_vecset::VecSet<'a>>::iter }
fn f981<'a>() -> fn(flyset_vecset::VecSet<'a>) -> &'a [f32] { <flyset_vecset::VecSet<'a>>::values }
fn f982<'a>(it: flyset_vecset::VecSet<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug { it }
fn f983(it: flyset_vecset::VecSet<'_>) -> impl PartialEq { it }
fn f984<'any>(it: flyset_vecset::VecSets) -> impl From<flyset_vecset::VecSet<'any>> { it }
fn f985(it: &flyset_vecset::VecSets) { let flyset_vecset::VecSets { .. } = it; }
fn f986() -> fn(usize) -> Result<flyset_vecset::VecSets, flyset_vecset::Error> { <flyset_vecset::VecSets>::new }
fn f987() -> fn(Vec<f32>, usize, &[usize]) -> Result<flyset_vecset::VecSets, flyset_vecset::Error> { <flyset_vecset::VecSets>::from_lengths }
fn f988() -> fn(Vec<f64>, usize, &[usize]) -> Result<flyset_vecset::VecSets, flyset_vecset::Error> { <flyset_vecset::VecSets>::from_f64 }
fn f989() -> fn(&mut flyset_vecset::VecSets, flyset_vecset::VecSet<'_>) -> Result<(), flyset_vecset::Error> { <flyset_vecset::VecSets>::push }
fn f990() -> fn(&mut flyset_vecset::VecSets) { <flyset_vecset::VecSets>::clear }
fn f991() -> fn(&flyset_vecset::VecSets) -> usize { <flyset_vecset::VecSets>::dim }
fn f992() -> fn(&flyset_vecset::VecSets) -> usize { <flyset_vecset::VecSets>::len }
fn f993() -> fn(&flyset_vecset::VecSets) -> bool { <flyset_vecset::VecSets>::is_empty }
fn f994() -> fn(&flyset_vecset::VecSets) -> usize { <flyset_vecset::VecSets>::vector_count }
fn f995<'this>() -> fn(&'this flyset_vecset::VecSets, usize) -> flyset_vecset::VecSet<'this> { <flyset_vecset::VecSets>::set }
fn f996<'this>(a0: &'this flyset_vecset::VecSets) -> impl ExactSizeIterator<Item = flyset_vecset::VecSet<'this>> + Clone { <flyset_vecset::VecSets>::iter(a0) }
fn f997<'this>() -> fn(&'this flyset_vecset::VecSets) -> &'this [f32] { <flyset_vecset::VecSets>::values }
fn f998<'any>(it: flyset_vecset::VecSets) -> impl Clone + From<flyset_vecset::VecSet<'any>> + PartialEq + Send + Sync + std::fmt::Debug { it }
fn f999() -> fn(&mut [f32]) { flyset_vecset::normalize }
