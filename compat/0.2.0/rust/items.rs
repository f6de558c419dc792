//! A use of every public item, written by `freeze/rust_items.py`. It only has to compile.

use pacti_core::laws as _;

use pacti_core::laws::check_algebra as _;
const _: () = { fn f<G>(a0: u32) where G: pacti_core::laws::Generator { pacti_core::laws::check_algebra::<G>(a0) } };

use pacti_core::laws::check_logic as _;
const _: () = { fn f<G>(a0: u32) where G: pacti_core::laws::Generator<Theory: pacti_core::theory::Logic> { pacti_core::laws::check_logic::<G>(a0) } };

use pacti_core::laws::check_optimize as _;
const _: () = { fn f<G>(a0: u32) where G: pacti_core::laws::Generator<Theory: pacti_core::theory::Optimize> { pacti_core::laws::check_optimize::<G>(a0) } };

use pacti_core::laws::check_round as _;
const _: () = { fn f<G>(a0: u32) where G: pacti_core::laws::Generator<Theory: pacti_core::theory::Round> { pacti_core::laws::check_round::<G>(a0) } };

use pacti_core::laws::check_theory as _;
const _: () = { fn f<G>(a0: u32) where G: pacti_core::laws::Generator { pacti_core::laws::check_theory::<G>(a0) } };

use pacti_core::laws::Generator as _;
const _: () = { fn needs<This>() where This: pacti_core::laws::Generator, This: 'static {  } fn f<This>() where This: pacti_core::laws::Generator { needs::<This>() } };
const _: () = { fn needs<This>() where This: pacti_core::laws::Generator, <This as pacti_core::laws::Generator>::Theory: pacti_core::theory::Theory {  } fn f<This>() where This: pacti_core::laws::Generator { needs::<This>() } };
const _: () = { const fn f<This>() -> pacti_core::Sort where This: pacti_core::laws::Generator { <This as pacti_core::laws::Generator>::SORT } };
const _: () = { const fn f<This>() -> &'static [&'static str] where This: pacti_core::laws::Generator { <This as pacti_core::laws::Generator>::BOOLEANS } };
const _: () = { fn f<This>(a0: &pacti_core::Var, a1: &[pacti_core::Var]) -> proptest::strategy::BoxedStrategy<std::string::String> where This: pacti_core::laws::Generator { <This as pacti_core::laws::Generator>::constraint(a0, a1) } };
const _: () = { fn f<This>() -> proptest::strategy::BoxedStrategy<pacti_core::Value> where This: pacti_core::laws::Generator { <This as pacti_core::laws::Generator>::value() } };
const _: () = { struct Own<Any, AnyTheory>(Any, AnyTheory); impl<Any, AnyTheory> pacti_core::laws::Generator for Own<Any, AnyTheory> where Self: 'static, AnyTheory: pacti_core::theory::Theory { type Theory = AnyTheory; fn constraint(a0: &pacti_core::Var, a1: &[pacti_core::Var]) -> proptest::strategy::BoxedStrategy<std::string::String> { loop {} } fn value() -> proptest::strategy::BoxedStrategy<pacti_core::Value> { loop {} } } };
const _: () = { struct Own<Any, AnyTheory>(Any, AnyTheory); impl<Any, AnyTheory> pacti_core::laws::Generator for Own<Any, AnyTheory> where Self: 'static, AnyTheory: pacti_core::theory::Theory { type Theory = AnyTheory; const SORT: pacti_core::Sort = panic!(); const BOOLEANS: &'static [&'static str] = panic!(); fn constraint(a0: &pacti_core::Var, a1: &[pacti_core::Var]) -> proptest::strategy::BoxedStrategy<std::string::String> { loop {} } fn value() -> proptest::strategy::BoxedStrategy<pacti_core::Value> { loop {} } } };

use pacti_core::number as _;

use pacti_core::number::MAX_DIGITS as _;
const _: () = { const fn f() -> usize { pacti_core::number::MAX_DIGITS } };

use pacti_core::number::MAX_EXPONENT as _;
const _: () = { const fn f() -> u32 { pacti_core::number::MAX_EXPONENT } };

use pacti_core::number::NumberError as _;
const _: () = { fn f(it: pacti_core::number::NumberError) { match it { pacti_core::number::NumberError::Malformed => {} pacti_core::number::NumberError::DivisionByZero => {} pacti_core::number::NumberError::TooManyDigits => {} pacti_core::number::NumberError::ExponentTooLarge => {} _ => {} } } };
const _: () = { fn needs() where pacti_core::number::NumberError: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::number::Integer as _;
const _: () = { fn f(it: pacti_core::number::Integer) { match it { pacti_core::number::Integer { .. } => {  } } } };
const _: () = { const fn f() -> pacti_core::number::Integer { <pacti_core::number::Integer>::ZERO } };
const _: () = { const fn f() -> pacti_core::number::Integer { <pacti_core::number::Integer>::ONE } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer) -> std::option::Option<i64> { <pacti_core::number::Integer>::to_i64(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer) -> f64 { <pacti_core::number::Integer>::to_f64(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer) -> bool { <pacti_core::number::Integer>::is_zero(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer) -> bool { <pacti_core::number::Integer>::is_one(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer) -> bool { <pacti_core::number::Integer>::is_negative(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer) -> bool { <pacti_core::number::Integer>::is_positive(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer) -> pacti_core::number::Integer { <pacti_core::number::Integer>::abs(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer) -> usize { <pacti_core::number::Integer>::bits(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer, a1: &pacti_core::number::Integer) -> pacti_core::number::Integer { <pacti_core::number::Integer>::gcd(a0, a1) } };
const _: () = { fn f(a0: u32) -> pacti_core::number::Integer { <pacti_core::number::Integer>::power_of_ten(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer, a1: u32, a2: &mut std::string::String) { <pacti_core::number::Integer>::write_decimal(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Integer, a1: u32) -> pacti_core::number::Integer { <pacti_core::number::Integer>::pow(a0, a1) } };
const _: () = { fn f(a0: &pacti_core::number::Integer, a1: &pacti_core::number::Integer, a2: &pacti_core::number::Integer, a3: &pacti_core::number::Integer) -> pacti_core::number::Integer { <pacti_core::number::Integer>::combine(a0, a1, a2, a3) } };
const _: () = { fn needs() where pacti_core::number::Integer: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::convert::From<i128> + std::convert::From<i32> + std::convert::From<i64> + std::convert::From<u32> + std::convert::From<u64> + std::ops::Add<Output = pacti_core::number::Integer> + std::ops::Sub<Output = pacti_core::number::Integer> + std::ops::Mul<Output = pacti_core::number::Integer> + std::ops::Div<Output = pacti_core::number::Integer> + std::ops::Rem<Output = pacti_core::number::Integer> + std::ops::Neg<Output = pacti_core::number::Integer> + std::cmp::Ord + std::cmp::PartialOrd + std::default::Default + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };
const _: () = { fn needs<'any>() where &'any pacti_core::number::Integer: std::ops::Add<Output = pacti_core::number::Integer> + std::ops::Add<pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Sub<Output = pacti_core::number::Integer> + std::ops::Sub<pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Mul<Output = pacti_core::number::Integer> + std::ops::Mul<pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Div<Output = pacti_core::number::Integer> + std::ops::Div<pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Rem<Output = pacti_core::number::Integer> + std::ops::Rem<pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Neg<Output = pacti_core::number::Integer> {  } fn f<'any>() { needs() } };
const _: () = { fn needs<'any>() where pacti_core::number::Integer: std::ops::Add<&'any pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Sub<&'any pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Mul<&'any pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Div<&'any pacti_core::number::Integer, Output = pacti_core::number::Integer> + std::ops::Rem<&'any pacti_core::number::Integer, Output = pacti_core::number::Integer> {  } fn f<'any>() { needs() } };
const _: () = { fn needs<'any>() where &'any pacti_core::number::Rational: std::ops::Mul<&'any pacti_core::number::Integer, Output = pacti_core::number::Rational> + std::ops::Div<&'any pacti_core::number::Integer, Output = pacti_core::number::Rational> {  } fn f<'any>() { needs() } };
const _: () = { fn needs() where pacti_core::number::Rational: std::convert::From<pacti_core::number::Integer> {  } fn f() { needs() } };

use pacti_core::number::Rational as _;
const _: () = { fn f(it: pacti_core::number::Rational) { match it { pacti_core::number::Rational { .. } => {  } } } };
const _: () = { fn f(a0: impl std::convert::Into<pacti_core::number::Integer>, a1: i32) -> pacti_core::number::Rational { <pacti_core::number::Rational>::from_decimal(a0, a1) } };
const _: () = { fn f(a0: f64) -> std::option::Option<pacti_core::number::Rational> { <pacti_core::number::Rational>::from_f64(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> std::option::Option<u32> { <pacti_core::number::Rational>::decimal_places(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> std::option::Option<(pacti_core::number::Integer, u32)> { <pacti_core::number::Rational>::to_decimal(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> i32 { <pacti_core::number::Rational>::magnitude(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational, a1: u32) -> pacti_core::number::Rational { <pacti_core::number::Rational>::round_nearest(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational, a1: u32) -> pacti_core::number::Rational { <pacti_core::number::Rational>::round_down(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational, a1: u32) -> pacti_core::number::Rational { <pacti_core::number::Rational>::round_up(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational, a1: &mut std::string::String) -> bool { <pacti_core::number::Rational>::write_decimal(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> std::string::String { <pacti_core::number::Rational>::readable(a0) } };
const _: () = { const fn f() -> pacti_core::number::Rational { <pacti_core::number::Rational>::ZERO } };
const _: () = { const fn f() -> pacti_core::number::Rational { <pacti_core::number::Rational>::ONE } };
const _: () = { fn f(a0: impl std::convert::Into<pacti_core::number::Integer>, a1: impl std::convert::Into<pacti_core::number::Integer>) -> pacti_core::number::Rational { <pacti_core::number::Rational>::new(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> &'this pacti_core::number::Integer { <pacti_core::number::Rational>::numerator(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> &'this pacti_core::number::Integer { <pacti_core::number::Rational>::denominator(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> bool { <pacti_core::number::Rational>::is_zero(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> bool { <pacti_core::number::Rational>::is_negative(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> bool { <pacti_core::number::Rational>::is_positive(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> bool { <pacti_core::number::Rational>::is_integer(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> pacti_core::number::Rational { <pacti_core::number::Rational>::abs(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> pacti_core::number::Rational { <pacti_core::number::Rational>::recip(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational, a1: i32) -> pacti_core::number::Rational { <pacti_core::number::Rational>::pow(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> pacti_core::number::Integer { <pacti_core::number::Rational>::floor(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> pacti_core::number::Integer { <pacti_core::number::Rational>::ceil(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::number::Rational) -> f64 { <pacti_core::number::Rational>::to_f64(a0) } };
const _: () = { fn f(a0: &pacti_core::number::Integer, a1: &pacti_core::number::Rational, a2: &pacti_core::number::Integer, a3: &pacti_core::number::Rational, a4: &pacti_core::number::Integer) -> pacti_core::number::Rational { <pacti_core::number::Rational>::combine(a0, a1, a2, a3, a4) } };
const _: () = { fn needs() where pacti_core::number::Rational: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::str::FromStr<Err = pacti_core::number::NumberError> + std::fmt::Display + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::ops::Add<Output = pacti_core::number::Rational> + std::ops::Sub<Output = pacti_core::number::Rational> + std::ops::Mul<Output = pacti_core::number::Rational> + std::ops::Div<Output = pacti_core::number::Rational> + std::ops::Neg<Output = pacti_core::number::Rational> + std::iter::Sum + std::cmp::Ord + std::cmp::PartialOrd + std::default::Default + std::convert::From<i32> + std::convert::From<i64> + std::convert::From<i128> + std::convert::From<u32> + std::convert::From<u64> + std::convert::From<pacti_core::number::Integer> {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_core::Value: std::convert::From<pacti_core::number::Rational> {  } fn f() { needs() } };
const _: () = { fn needs<'any>() where &'any pacti_core::number::Rational: std::ops::Add<Output = pacti_core::number::Rational> + std::ops::Sub<Output = pacti_core::number::Rational> + std::ops::Mul<Output = pacti_core::number::Rational> + std::ops::Mul<&'any pacti_core::number::Integer, Output = pacti_core::number::Rational> + std::ops::Div<Output = pacti_core::number::Rational> + std::ops::Div<&'any pacti_core::number::Integer, Output = pacti_core::number::Rational> + std::ops::Add<pacti_core::number::Rational, Output = pacti_core::number::Rational> + std::ops::Sub<pacti_core::number::Rational, Output = pacti_core::number::Rational> + std::ops::Mul<pacti_core::number::Rational, Output = pacti_core::number::Rational> + std::ops::Div<pacti_core::number::Rational, Output = pacti_core::number::Rational> + std::ops::Neg<Output = pacti_core::number::Rational> {  } fn f<'any>() { needs() } };
const _: () = { fn needs<'any>() where pacti_core::number::Rational: std::ops::Add<&'any pacti_core::number::Rational, Output = pacti_core::number::Rational> + std::ops::Sub<&'any pacti_core::number::Rational, Output = pacti_core::number::Rational> + std::ops::Mul<&'any pacti_core::number::Rational, Output = pacti_core::number::Rational> + std::ops::Div<&'any pacti_core::number::Rational, Output = pacti_core::number::Rational> {  } fn f<'any>() { needs() } };

use pacti_core::syntax as _;

use pacti_core::syntax::SyntaxError as _;
const _: () = { fn f(it: pacti_core::syntax::SyntaxError) { match it { pacti_core::syntax::SyntaxError { .. } => {  } } } };
const _: () = { fn f(a0: pacti_core::syntax::SyntaxErrorKind, a1: pacti_core::syntax::Span, a2: impl std::convert::Into<std::string::String>) -> pacti_core::syntax::SyntaxError { <pacti_core::syntax::SyntaxError>::new(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::syntax::SyntaxError) -> pacti_core::syntax::SyntaxErrorKind { <pacti_core::syntax::SyntaxError>::kind(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::syntax::SyntaxError) -> pacti_core::syntax::Span { <pacti_core::syntax::SyntaxError>::span(a0) } };
const _: () = { fn needs() where pacti_core::syntax::SyntaxError: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::syntax::SyntaxErrorKind as _;
const _: () = { fn f(it: pacti_core::syntax::SyntaxErrorKind) { match it { pacti_core::syntax::SyntaxErrorKind::Invalid => {} pacti_core::syntax::SyntaxErrorKind::Undeclared => {} pacti_core::syntax::SyntaxErrorKind::Limit => {} pacti_core::syntax::SyntaxErrorKind::NotConvex => {} pacti_core::syntax::SyntaxErrorKind::NotLinear => {} pacti_core::syntax::SyntaxErrorKind::OverTime => {} _ => {} } } };
const _: () = { fn needs() where pacti_core::syntax::SyntaxErrorKind: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::syntax::Comparison as _;
const _: () = { fn f(it: pacti_core::syntax::Comparison) { match it { pacti_core::syntax::Comparison::Less => {} pacti_core::syntax::Comparison::AtMost => {} pacti_core::syntax::Comparison::Equal => {} pacti_core::syntax::Comparison::Unequal => {} pacti_core::syntax::Comparison::AtLeast => {} pacti_core::syntax::Comparison::Greater => {} } } };
const _: () = { fn f(a0: pacti_core::syntax::Comparison, a1: std::cmp::Ordering) -> bool { <pacti_core::syntax::Comparison>::accepts(a0, a1) } };
const _: () = { fn needs() where pacti_core::syntax::Comparison: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash {  } fn f() { needs() } };

use pacti_core::syntax::Expr as _;
const _: () = { fn f(it: pacti_core::syntax::Expr) { match it { pacti_core::syntax::Expr { node: f0, span: f1 } => { let _: pacti_core::syntax::Node = f0; let _: pacti_core::syntax::Span = f1; } } } };
const _: () = { fn f<'this>(a0: &'this pacti_core::syntax::Expr, a1: &pacti_core::Behaviour) -> std::option::Option<pacti_core::number::Rational> { <pacti_core::syntax::Expr>::value(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::syntax::Expr, a1: &pacti_core::Behaviour) -> std::option::Option<bool> { <pacti_core::syntax::Expr>::holds(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::syntax::Expr) -> bool { <pacti_core::syntax::Expr>::is_formula(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::syntax::Expr) -> std::option::Option<&'this pacti_core::number::Rational> { <pacti_core::syntax::Expr>::constant(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::syntax::Expr) -> impl std::iter::DoubleEndedIterator<Item = &'this pacti_core::syntax::Expr> { <pacti_core::syntax::Expr>::operands(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::syntax::Expr) -> std::vec::Vec<&'this pacti_core::Var> { <pacti_core::syntax::Expr>::vars(a0) } };
const _: () = { fn needs() where pacti_core::syntax::Expr: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::convert::From<pacti_core::syntax::Node> {  } fn f() { needs() } };

use pacti_core::syntax::Node as _;
const _: () = { fn f(it: pacti_core::syntax::Node) { match it { pacti_core::syntax::Node::Number(f0) => { let _: pacti_core::number::Rational = f0; } pacti_core::syntax::Node::Bool(f0) => { let _: bool = f0; } pacti_core::syntax::Node::Var(f0) => { let _: pacti_core::Var = f0; } pacti_core::syntax::Node::Neg(f0) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::Sum(f0) => { let _: std::vec::Vec<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::Product(f0) => { let _: std::vec::Vec<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::Ratio(f0, f1) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; let _: std::boxed::Box<pacti_core::syntax::Expr> = f1; } pacti_core::syntax::Node::Power(f0, f1) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; let _: i32 = f1; } pacti_core::syntax::Node::Abs(f0) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::Min(f0) => { let _: std::vec::Vec<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::Max(f0) => { let _: std::vec::Vec<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::Mod(f0, f1) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; let _: std::boxed::Box<pacti_core::syntax::Expr> = f1; } pacti_core::syntax::Node::Div(f0, f1) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; let _: std::boxed::Box<pacti_core::syntax::Expr> = f1; } pacti_core::syntax::Node::Compare(f0, f1, f2) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; let _: pacti_core::syntax::Comparison = f1; let _: std::boxed::Box<pacti_core::syntax::Expr> = f2; } pacti_core::syntax::Node::Not(f0) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::And(f0) => { let _: std::vec::Vec<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::Or(f0) => { let _: std::vec::Vec<pacti_core::syntax::Expr> = f0; } pacti_core::syntax::Node::Implies(f0, f1) => { let _: std::boxed::Box<pacti_core::syntax::Expr> = f0; let _: std::boxed::Box<pacti_core::syntax::Expr> = f1; } _ => {} } } };
const _: () = { fn needs() where pacti_core::syntax::Node: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_core::syntax::Expr: std::convert::From<pacti_core::syntax::Node> {  } fn f() { needs() } };

use pacti_core::syntax::Span as _;
const _: () = { fn f(it: pacti_core::syntax::Span) -> std::ops::Range<usize> { it } };

use pacti_core::syntax::KEYWORDS as _;
const _: () = { const fn f() -> [&'static str; 5] { pacti_core::syntax::KEYWORDS } };

use pacti_core::syntax::is_name as _;
const _: () = { fn f(a0: &str) -> bool { pacti_core::syntax::is_name(a0) } };

use pacti_core::syntax::nearest as _;
const _: () = { fn f<'a>(a0: &str, a1: impl std::iter::IntoIterator<Item = &'a str>) -> std::option::Option<&'a str> { pacti_core::syntax::nearest(a0, a1) } };

use pacti_core::syntax::evaluate as _;
const _: () = { fn f(a0: &str, a1: &pacti_core::syntax::Scope<'_>) -> std::result::Result<pacti_core::number::Rational, pacti_core::syntax::SyntaxError> { pacti_core::syntax::evaluate(a0, a1) } };

use pacti_core::syntax::parse_constraint as _;
const _: () = { fn f(a0: &str, a1: &pacti_core::syntax::Scope<'_>) -> std::result::Result<pacti_core::syntax::Expr, pacti_core::syntax::SyntaxError> { pacti_core::syntax::parse_constraint(a0, a1) } };

use pacti_core::syntax::parse_expression as _;
const _: () = { fn f(a0: &str, a1: &pacti_core::syntax::Scope<'_>) -> std::result::Result<pacti_core::syntax::Expr, pacti_core::syntax::SyntaxError> { pacti_core::syntax::parse_expression(a0, a1) } };

use pacti_core::syntax::Meaning as _;
const _: () = { fn f<'a>(it: pacti_core::syntax::Meaning<'a>) { match it { pacti_core::syntax::Meaning::Var(f0) => { let _: &'a pacti_core::Var = f0; } pacti_core::syntax::Meaning::Constant(f0) => { let _: &'a pacti_core::number::Rational = f0; } _ => {} } } };
const _: () = { fn needs<'a>() where pacti_core::syntax::Meaning<'a>: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy {  } fn f<'a>() { needs() } };

use pacti_core::syntax::Scope as _;
const _: () = { fn f<'a>(it: pacti_core::syntax::Scope<'a>) { match it { pacti_core::syntax::Scope { .. } => {  } } } };
const _: () = { fn f<'a>(a0: impl std::iter::IntoIterator<Item = &'a pacti_core::Var>) -> pacti_core::syntax::Scope<'a> { <pacti_core::syntax::Scope<'a>>::new(a0) } };
const _: () = { fn f<'a>() -> pacti_core::syntax::Scope<'a> { <pacti_core::syntax::Scope<'a>>::open() } };
const _: () = { fn f<'a, 'this>(a0: &'this mut pacti_core::syntax::Scope<'a>, a1: &'a str, a2: &'a pacti_core::number::Rational) { <pacti_core::syntax::Scope<'a>>::define(a0, a1, a2) } };
const _: () = { fn f<'a, 'this>(a0: &'this pacti_core::syntax::Scope<'a>, a1: &str) -> std::option::Option<pacti_core::syntax::Meaning<'a>> { <pacti_core::syntax::Scope<'a>>::get(a0, a1) } };
const _: () = { fn needs<'a>() where pacti_core::syntax::Scope<'a>: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f<'a>() { needs() } };

use pacti_core::syntax::MAX_NESTING as _;
const _: () = { const fn f() -> usize { pacti_core::syntax::MAX_NESTING } };

use pacti_core::syntax::MAX_CONSTANT_BITS as _;
const _: () = { const fn f() -> usize { pacti_core::syntax::MAX_CONSTANT_BITS } };

use pacti_core::syntax::MAX_POWER as _;
const _: () = { const fn f() -> usize { pacti_core::syntax::MAX_POWER } };

use pacti_core::syntax::MAX_COPIES as _;
const _: () = { const fn f() -> usize { pacti_core::syntax::MAX_COPIES } };

use pacti_core::syntax::MAX_LOOK_BACK as _;
const _: () = { const fn f() -> u32 { pacti_core::syntax::MAX_LOOK_BACK } };

use pacti_core::syntax::MAX_REPEATS as _;
const _: () = { const fn f() -> usize { pacti_core::syntax::MAX_REPEATS } };

use pacti_core::theory as _;

use pacti_core::theory::Hidden as _;
const _: () = { fn f<'a>(it: pacti_core::theory::Hidden<'a>) -> &'a (dyn std::ops::Fn(&pacti_core::Var) -> bool) { it } };

use pacti_core::theory::Term as _;
const _: () = { fn needs<This>() where This: pacti_core::theory::Term, This: std::clone::Clone + std::cmp::Eq + std::hash::Hash + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + 'static {  } fn f<This>() where This: pacti_core::theory::Term { needs::<This>() } };
const _: () = { fn f<'this, This>(a0: &'this This) -> impl std::iter::Iterator<Item = &'this pacti_core::Var> where This: pacti_core::theory::Term { <This as pacti_core::theory::Term>::vars(a0) } };
const _: () = { fn f<'this, This>(a0: &'this This, a1: &(dyn std::ops::Fn(&pacti_core::Var) -> pacti_core::Var)) -> This where This: pacti_core::theory::Term { <This as pacti_core::theory::Term>::rename(a0, a1) } };
const _: () = { fn f<'this, This>(a0: &'this This, a1: &pacti_core::Behaviour) -> std::option::Option<bool> where This: pacti_core::theory::Term { <This as pacti_core::theory::Term>::holds(a0, a1) } };
const _: () = { fn f<'this, This>(a0: &'this This, a1: &pacti_core::Behaviour) -> std::option::Option<pacti_core::number::Rational> where This: pacti_core::theory::Term { <This as pacti_core::theory::Term>::margin(a0, a1) } };
const _: () = { fn f<'this, This>(a0: &'this This, a1: &[pacti_core::Var]) -> This where This: pacti_core::theory::Term { <This as pacti_core::theory::Term>::as_shown(a0, a1) } };
const _: () = { struct Own<Any>(Any); impl<Any> pacti_core::theory::Term for Own<Any> where Self: std::clone::Clone + std::cmp::Eq + std::hash::Hash + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + 'static { fn vars(self: &Self) -> impl std::iter::Iterator<Item = &pacti_core::Var> { std::iter::empty() } fn rename(self: &Self, a1: &(dyn std::ops::Fn(&pacti_core::Var) -> pacti_core::Var)) -> Self { loop {} } fn holds(self: &Self, a1: &pacti_core::Behaviour) -> std::option::Option<bool> { loop {} } } };
const _: () = { struct Own<Any>(Any); impl<Any> pacti_core::theory::Term for Own<Any> where Self: std::clone::Clone + std::cmp::Eq + std::hash::Hash + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + 'static { fn vars(self: &Self) -> impl std::iter::Iterator<Item = &pacti_core::Var> { std::iter::empty() } fn rename(self: &Self, a1: &(dyn std::ops::Fn(&pacti_core::Var) -> pacti_core::Var)) -> Self { loop {} } fn holds(self: &Self, a1: &pacti_core::Behaviour) -> std::option::Option<bool> { loop {} } fn margin(self: &Self, a1: &pacti_core::Behaviour) -> std::option::Option<pacti_core::number::Rational> { loop {} } fn as_shown(self: &Self, a1: &[pacti_core::Var]) -> Self { loop {} } } };

use pacti_core::theory::Entailment as _;
const _: () = { fn f(it: pacti_core::theory::Entailment) { match it { pacti_core::theory::Entailment::Holds => {} pacti_core::theory::Entailment::Broken(f0, f1) => { let _: usize = f0; let _: pacti_core::Behaviour = f1; } } } };
const _: () = { fn needs() where pacti_core::theory::Entailment: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::theory::Relaxed as _;
const _: () = { fn f<T>(it: pacti_core::theory::Relaxed<T>) { match it { pacti_core::theory::Relaxed { terms: f0, exact: f1, .. } => { let _: std::vec::Vec<T> = f0; let _: bool = f1; } } } };
const _: () = { fn f<T>(a0: std::vec::Vec<T>, a1: bool) -> pacti_core::theory::Relaxed<T> { <pacti_core::theory::Relaxed<T>>::new(a0, a1) } };
const _: () = { fn needs<T>() where T: std::marker::Send, pacti_core::theory::Relaxed<T>: std::marker::Send {  } fn f<T>() where T: std::marker::Send { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::marker::Sync, pacti_core::theory::Relaxed<T>: std::marker::Sync {  } fn f<T>() where T: std::marker::Sync { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::marker::Unpin, pacti_core::theory::Relaxed<T>: std::marker::Unpin {  } fn f<T>() where T: std::marker::Unpin { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::panic::UnwindSafe, pacti_core::theory::Relaxed<T>: std::panic::UnwindSafe {  } fn f<T>() where T: std::panic::UnwindSafe { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::panic::RefUnwindSafe, pacti_core::theory::Relaxed<T>: std::panic::RefUnwindSafe {  } fn f<T>() where T: std::panic::RefUnwindSafe { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::fmt::Debug, pacti_core::theory::Relaxed<T>: std::fmt::Debug {  } fn f<T>() where T: std::fmt::Debug { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::clone::Clone, pacti_core::theory::Relaxed<T>: std::clone::Clone {  } fn f<T>() where T: std::clone::Clone { needs::<T>() } };

use pacti_core::theory::Refined as _;
const _: () = { fn f<T>(it: pacti_core::theory::Refined<T>) { match it { pacti_core::theory::Refined { candidates: f0, complete: f1, .. } => { let _: std::vec::Vec<std::vec::Vec<T>> = f0; let _: bool = f1; } } } };
const _: () = { fn f<T>(a0: std::vec::Vec<std::vec::Vec<T>>, a1: bool) -> pacti_core::theory::Refined<T> { <pacti_core::theory::Refined<T>>::new(a0, a1) } };
const _: () = { fn needs<T>() where T: std::marker::Send, pacti_core::theory::Refined<T>: std::marker::Send {  } fn f<T>() where T: std::marker::Send { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::marker::Sync, pacti_core::theory::Refined<T>: std::marker::Sync {  } fn f<T>() where T: std::marker::Sync { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::marker::Unpin, pacti_core::theory::Refined<T>: std::marker::Unpin {  } fn f<T>() where T: std::marker::Unpin { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::panic::UnwindSafe, pacti_core::theory::Refined<T>: std::panic::UnwindSafe {  } fn f<T>() where T: std::panic::UnwindSafe { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::panic::RefUnwindSafe, pacti_core::theory::Refined<T>: std::panic::RefUnwindSafe {  } fn f<T>() where T: std::panic::RefUnwindSafe { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::fmt::Debug, pacti_core::theory::Refined<T>: std::fmt::Debug {  } fn f<T>() where T: std::fmt::Debug { needs::<T>() } };
const _: () = { fn needs<T>() where T: std::clone::Clone, pacti_core::theory::Refined<T>: std::clone::Clone {  } fn f<T>() where T: std::clone::Clone { needs::<T>() } };

use pacti_core::theory::Notation as _;
const _: () = { fn f(it: pacti_core::theory::Notation) { match it { pacti_core::theory::Notation::Exact => {} pacti_core::theory::Notation::Readable => {} _ => {} } } };
const _: () = { fn needs() where pacti_core::theory::Notation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::theory::Theory as _;
const _: () = { fn needs<This>() where This: pacti_core::theory::Theory, This: std::marker::Sized + std::marker::Send + std::marker::Sync + 'static {  } fn f<This>() where This: pacti_core::theory::Theory { needs::<This>() } };
const _: () = { fn needs<This>() where This: pacti_core::theory::Theory, <This as pacti_core::theory::Theory>::Term: pacti_core::theory::Term {  } fn f<This>() where This: pacti_core::theory::Theory { needs::<This>() } };
const _: () = { const fn f<This>() -> &'static str where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::NAME } };
const _: () = { fn f<This>(a0: &pacti_core::syntax::Expr) -> std::result::Result<std::vec::Vec<<This as pacti_core::theory::Theory>::Term>, pacti_core::syntax::SyntaxError> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::lower(a0) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &pacti_core::Behaviour, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::Behaviour>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::satisfy(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &[<This as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<pacti_core::theory::Entailment, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::entails(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &[<This as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<<This as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::reduce(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &[<This as pacti_core::theory::Theory>::Term], a2: pacti_core::theory::Hidden<'_>, a3: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::theory::Relaxed<<This as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::relax(a0, a1, a2, a3) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &[<This as pacti_core::theory::Theory>::Term], a2: pacti_core::theory::Hidden<'_>, a3: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<pacti_core::theory::Refined<<This as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::refine(a0, a1, a2, a3) } };
const _: () = { fn f<This>(a0: &str, a1: &pacti_core::syntax::Scope<'_>, a2: &mut std::vec::Vec<<This as pacti_core::theory::Theory>::Term>) -> std::result::Result<(), pacti_core::syntax::SyntaxError> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::parse(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &[pacti_core::Var], a2: pacti_core::theory::Notation) -> std::vec::Vec<std::string::String> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::write(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &[pacti_core::Var]) -> std::option::Option<std::vec::Vec<pacti_core::syntax::Expr>> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::raise(a0, a1) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &[<This as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<bool, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::follows(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &pacti_core::Budget) -> std::result::Result<bool, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::satisfiable(a0, a1) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<usize>>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::conflict(a0, a1) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &<This as pacti_core::theory::Theory>::Term, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<usize>>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::support(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &<This as pacti_core::theory::Theory>::Term) -> std::vec::Vec<<This as pacti_core::theory::Theory>::Term> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::split(a0) } };
const _: () = { fn f<This>(a0: &mut [std::vec::Vec<<This as pacti_core::theory::Theory>::Term>], a1: &[<This as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<(), pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::rank(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &<This as pacti_core::theory::Theory>::Term, a1: &<This as pacti_core::theory::Theory>::Term, a2: &[<This as pacti_core::theory::Theory>::Term], a3: &pacti_core::Budget) -> std::result::Result<std::option::Option<<This as pacti_core::theory::Theory>::Term>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::loosen(a0, a1, a2, a3) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &<This as pacti_core::theory::Theory>::Term, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::number::Rational>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::least_margin(a0, a1, a2) } };
const _: () = { fn f<This>(a0: &<This as pacti_core::theory::Theory>::Term, a1: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<std::vec::Vec<<This as pacti_core::theory::Theory>::Term>>>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::negation(a0, a1) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &<This as pacti_core::theory::Theory>::Term, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::number::Rational>, pacti_core::Undecided> where This: pacti_core::theory::Theory { <This as pacti_core::theory::Theory>::least_excess(a0, a1, a2) } };
const _: () = { struct Own<Any, AnyTerm>(Any, AnyTerm); impl<Any, AnyTerm> pacti_core::theory::Theory for Own<Any, AnyTerm> where Self: std::marker::Sized + std::marker::Send + std::marker::Sync + 'static, AnyTerm: pacti_core::theory::Term { type Term = AnyTerm; const NAME: &'static str = panic!(); fn lower(a0: &pacti_core::syntax::Expr) -> std::result::Result<std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>, pacti_core::syntax::SyntaxError> { loop {} } fn satisfy(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &pacti_core::Behaviour, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::Behaviour>, pacti_core::Undecided> { loop {} } fn entails(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<pacti_core::theory::Entailment, pacti_core::Undecided> { loop {} } fn reduce(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> { loop {} } fn relax(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: pacti_core::theory::Hidden<'_>, a3: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::theory::Relaxed<<Self as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> { loop {} } fn refine(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: pacti_core::theory::Hidden<'_>, a3: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<pacti_core::theory::Refined<<Self as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> { loop {} } } };
const _: () = { struct Own<Any, AnyTerm>(Any, AnyTerm); impl<Any, AnyTerm> pacti_core::theory::Theory for Own<Any, AnyTerm> where Self: std::marker::Sized + std::marker::Send + std::marker::Sync + 'static, AnyTerm: pacti_core::theory::Term { type Term = AnyTerm; const NAME: &'static str = panic!(); fn lower(a0: &pacti_core::syntax::Expr) -> std::result::Result<std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>, pacti_core::syntax::SyntaxError> { loop {} } fn satisfy(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &pacti_core::Behaviour, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::Behaviour>, pacti_core::Undecided> { loop {} } fn entails(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<pacti_core::theory::Entailment, pacti_core::Undecided> { loop {} } fn reduce(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> { loop {} } fn relax(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: pacti_core::theory::Hidden<'_>, a3: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::theory::Relaxed<<Self as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> { loop {} } fn refine(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: pacti_core::theory::Hidden<'_>, a3: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<pacti_core::theory::Refined<<Self as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> { loop {} } fn parse(a0: &str, a1: &pacti_core::syntax::Scope<'_>, a2: &mut std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>) -> std::result::Result<(), pacti_core::syntax::SyntaxError> { loop {} } fn write(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[pacti_core::Var], a2: pacti_core::theory::Notation) -> std::vec::Vec<std::string::String> { loop {} } fn raise(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[pacti_core::Var]) -> std::option::Option<std::vec::Vec<pacti_core::syntax::Expr>> { loop {} } fn follows(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<bool, pacti_core::Undecided> { loop {} } fn satisfiable(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &pacti_core::Budget) -> std::result::Result<bool, pacti_core::Undecided> { loop {} } fn conflict(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<usize>>, pacti_core::Undecided> { loop {} } fn support(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &<Self as pacti_core::theory::Theory>::Term, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<usize>>, pacti_core::Undecided> { loop {} } fn split(a0: &<Self as pacti_core::theory::Theory>::Term) -> std::vec::Vec<<Self as pacti_core::theory::Theory>::Term> { loop {} } fn rank(a0: &mut [std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>], a1: &[<Self as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<(), pacti_core::Undecided> { loop {} } fn loosen(a0: &<Self as pacti_core::theory::Theory>::Term, a1: &<Self as pacti_core::theory::Theory>::Term, a2: &[<Self as pacti_core::theory::Theory>::Term], a3: &pacti_core::Budget) -> std::result::Result<std::option::Option<<Self as pacti_core::theory::Theory>::Term>, pacti_core::Undecided> { loop {} } fn least_margin(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &<Self as pacti_core::theory::Theory>::Term, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::number::Rational>, pacti_core::Undecided> { loop {} } fn negation(a0: &<Self as pacti_core::theory::Theory>::Term, a1: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>>>, pacti_core::Undecided> { loop {} } fn least_excess(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &<Self as pacti_core::theory::Theory>::Term, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::number::Rational>, pacti_core::Undecided> { loop {} } } };

use pacti_core::theory::Logic as _;
const _: () = { fn needs<This>() where This: pacti_core::theory::Logic, This: pacti_core::theory::Theory {  } fn f<This>() where This: pacti_core::theory::Logic { needs::<This>() } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<<This as pacti_core::theory::Theory>::Term>, pacti_core::Undecided> where This: pacti_core::theory::Logic { <This as pacti_core::theory::Logic>::not(a0, a1) } };
const _: () = { fn f<This>(a0: &[std::vec::Vec<<This as pacti_core::theory::Theory>::Term>], a1: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<<This as pacti_core::theory::Theory>::Term>, pacti_core::Undecided> where This: pacti_core::theory::Logic { <This as pacti_core::theory::Logic>::any(a0, a1) } };
const _: () = { struct Own<Any>(Any); impl<Any> pacti_core::theory::Logic for Own<Any> where Self: pacti_core::theory::Theory { fn not(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>, pacti_core::Undecided> { loop {} } fn any(a0: &[std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>], a1: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>, pacti_core::Undecided> { loop {} } } };

use pacti_core::theory::Sense as _;
const _: () = { fn f(it: pacti_core::theory::Sense) { match it { pacti_core::theory::Sense::Minimize => {} pacti_core::theory::Sense::Maximize => {} } } };
const _: () = { fn needs() where pacti_core::theory::Sense: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::theory::Optimum as _;
const _: () = { fn f(it: pacti_core::theory::Optimum) { match it { pacti_core::theory::Optimum::Infeasible => {} pacti_core::theory::Optimum::Unbounded => {} pacti_core::theory::Optimum::Attained(f0, f1) => { let _: pacti_core::number::Rational = f0; let _: pacti_core::Behaviour = f1; } pacti_core::theory::Optimum::Approached(f0) => { let _: pacti_core::number::Rational = f0; } _ => {} } } };
const _: () = { fn needs() where pacti_core::theory::Optimum: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::theory::Optimize as _;
const _: () = { fn needs<This>() where This: pacti_core::theory::Optimize, This: pacti_core::theory::Theory {  } fn f<This>() where This: pacti_core::theory::Optimize { needs::<This>() } };
const _: () = { fn needs<This>() where This: pacti_core::theory::Optimize, <This as pacti_core::theory::Optimize>::Objective: std::clone::Clone + std::marker::Send + std::marker::Sync {  } fn f<This>() where This: pacti_core::theory::Optimize { needs::<This>() } };
const _: () = { fn f<This>(a0: &pacti_core::syntax::Expr) -> std::result::Result<<This as pacti_core::theory::Optimize>::Objective, pacti_core::syntax::SyntaxError> where This: pacti_core::theory::Optimize { <This as pacti_core::theory::Optimize>::objective(a0) } };
const _: () = { fn f<This>(a0: &[<This as pacti_core::theory::Theory>::Term], a1: &[(pacti_core::theory::Sense, <This as pacti_core::theory::Optimize>::Objective)], a2: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<pacti_core::theory::Optimum>, pacti_core::Undecided> where This: pacti_core::theory::Optimize { <This as pacti_core::theory::Optimize>::optimize(a0, a1, a2) } };
const _: () = { struct Own<Any, AnyObjective>(Any, AnyObjective); impl<Any, AnyObjective> pacti_core::theory::Optimize for Own<Any, AnyObjective> where Self: pacti_core::theory::Theory, AnyObjective: std::clone::Clone + std::marker::Send + std::marker::Sync { type Objective = AnyObjective; fn objective(a0: &pacti_core::syntax::Expr) -> std::result::Result<<Self as pacti_core::theory::Optimize>::Objective, pacti_core::syntax::SyntaxError> { loop {} } fn optimize(a0: &[<Self as pacti_core::theory::Theory>::Term], a1: &[(pacti_core::theory::Sense, <Self as pacti_core::theory::Optimize>::Objective)], a2: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<pacti_core::theory::Optimum>, pacti_core::Undecided> { loop {} } } };

use pacti_core::theory::Rounding as _;
const _: () = { fn f(it: pacti_core::theory::Rounding) { match it { pacti_core::theory::Rounding::Inward => {} pacti_core::theory::Rounding::Outward => {} } } };
const _: () = { fn needs() where pacti_core::theory::Rounding: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::theory::Round as _;
const _: () = { fn needs<This>() where This: pacti_core::theory::Round, This: pacti_core::theory::Theory {  } fn f<This>() where This: pacti_core::theory::Round { needs::<This>() } };
const _: () = { fn f<This>(a0: &<This as pacti_core::theory::Theory>::Term, a1: &[pacti_core::Var], a2: u32, a3: pacti_core::theory::Rounding, a4: &[<This as pacti_core::theory::Theory>::Term], a5: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<<This as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> where This: pacti_core::theory::Round { <This as pacti_core::theory::Round>::round(a0, a1, a2, a3, a4, a5) } };
const _: () = { struct Own<Any>(Any); impl<Any> pacti_core::theory::Round for Own<Any> where Self: pacti_core::theory::Theory { fn round(a0: &<Self as pacti_core::theory::Theory>::Term, a1: &[pacti_core::Var], a2: u32, a3: pacti_core::theory::Rounding, a4: &[<Self as pacti_core::theory::Theory>::Term], a5: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<<Self as pacti_core::theory::Theory>::Term>>, pacti_core::Undecided> { loop {} } } };

use pacti_core::Approximation as _;
const _: () = { fn f(it: pacti_core::Approximation) { match it { pacti_core::Approximation::Abstraction => {} pacti_core::Approximation::Refinement => {} } } };
const _: () = { fn needs() where pacti_core::Approximation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::Assembly as _;
const _: () = { fn f<'a, T>(it: pacti_core::Assembly<'a, T>) where T: pacti_core::theory::Theory { match it { pacti_core::Assembly { .. } => {  } } } };
const _: () = { fn f<'a, T>(a0: &'a [pacti_core::Contract<T>]) -> pacti_core::Assembly<'a, T> where T: pacti_core::theory::Theory { <pacti_core::Assembly<'a, T>>::new(a0) } };
const _: () = { fn f<'a, T>(a0: pacti_core::Assembly<'a, T>, a1: u32) -> pacti_core::Assembly<'a, T> where T: pacti_core::theory::Theory, T: pacti_core::theory::Round { <pacti_core::Assembly<'a, T>>::rounded(a0, a1) } };
const _: () = { fn f<'any, 'this, T>(a0: &'this pacti_core::Assembly<'any, T>, a1: &[pacti_core::Var], a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Derived<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Assembly<'any, T>>::compose(a0, a1, a2) } };
const _: () = { fn f<'any, 'this, T>(a0: &'this pacti_core::Assembly<'any, T>, a1: &[pacti_core::Var], a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Derived<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Assembly<'any, T>>::compose_onto(a0, a1, a2) } };
const _: () = { fn f<'any, 'this, T>(a0: &'this pacti_core::Assembly<'any, T>, a1: &pacti_core::Contract<T>, a2: &[pacti_core::Var], a3: &pacti_core::Budget) -> std::result::Result<pacti_core::Derived<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Assembly<'any, T>>::quotient(a0, a1, a2, a3) } };
const _: () = { fn f<'any, 'this, T>(a0: &'this pacti_core::Assembly<'any, T>, a1: &pacti_core::Contract<T>, a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Verification, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Assembly<'any, T>>::verify(a0, a1, a2) } };
const _: () = { fn f<'any, 'this, T>(a0: &'this pacti_core::Assembly<'any, T>, a1: &pacti_core::Contract<T>, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::Behaviour>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Assembly<'any, T>>::stuck_input(a0, a1, a2) } };
const _: () = { fn needs<'a, T>() where T: pacti_core::theory::Theory, pacti_core::Assembly<'a, T>: std::marker::Send + std::marker::Sync + std::marker::Unpin {  } fn f<'a, T>() where T: pacti_core::theory::Theory { needs::<T>() } };
const _: () = { fn needs<'a, T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory, pacti_core::Assembly<'a, T>: std::panic::UnwindSafe + std::panic::RefUnwindSafe {  } fn f<'a, T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory { needs::<T>() } };

use pacti_core::Choice as _;
const _: () = { fn f<Term>(it: pacti_core::Choice<Term>) { match it { pacti_core::Choice { goal: f0, taken: f1, passed_over: f2, .. } => { let _: pacti_core::Cited = f0; let _: std::vec::Vec<Term> = f1; let _: std::vec::Vec<std::vec::Vec<Term>> = f2; } } } };
const _: () = { fn needs<Term>() where Term: std::marker::Send, pacti_core::Choice<Term>: std::marker::Send {  } fn f<Term>() where Term: std::marker::Send { needs::<Term>() } };
const _: () = { fn needs<Term>() where Term: std::marker::Sync, pacti_core::Choice<Term>: std::marker::Sync {  } fn f<Term>() where Term: std::marker::Sync { needs::<Term>() } };
const _: () = { fn needs<Term>() where Term: std::marker::Unpin, pacti_core::Choice<Term>: std::marker::Unpin {  } fn f<Term>() where Term: std::marker::Unpin { needs::<Term>() } };
const _: () = { fn needs<Term>() where Term: std::panic::UnwindSafe, pacti_core::Choice<Term>: std::panic::UnwindSafe {  } fn f<Term>() where Term: std::panic::UnwindSafe { needs::<Term>() } };
const _: () = { fn needs<Term>() where Term: std::panic::RefUnwindSafe, pacti_core::Choice<Term>: std::panic::RefUnwindSafe {  } fn f<Term>() where Term: std::panic::RefUnwindSafe { needs::<Term>() } };
const _: () = { fn needs<Term>() where Term: std::fmt::Debug, pacti_core::Choice<Term>: std::fmt::Debug {  } fn f<Term>() where Term: std::fmt::Debug { needs::<Term>() } };
const _: () = { fn needs<Term>() where Term: std::clone::Clone, pacti_core::Choice<Term>: std::clone::Clone {  } fn f<Term>() where Term: std::clone::Clone { needs::<Term>() } };
const _: () = { fn needs<Term>() where Term: std::cmp::PartialEq, pacti_core::Choice<Term>: std::cmp::PartialEq {  } fn f<Term>() where Term: std::cmp::PartialEq { needs::<Term>() } };
const _: () = { fn needs<Term>() where Term: std::cmp::Eq, pacti_core::Choice<Term>: std::cmp::Eq {  } fn f<Term>() where Term: std::cmp::Eq { needs::<Term>() } };

use pacti_core::Derived as _;
const _: () = { fn f<T>(it: pacti_core::Derived<T>) where T: pacti_core::theory::Theory { match it { pacti_core::Derived { .. } => {  } } } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Derived<T>) -> &'this pacti_core::Contract<T> where T: pacti_core::theory::Theory { <pacti_core::Derived<T>>::contract(a0) } };
const _: () = { fn f<T>(a0: pacti_core::Derived<T>) -> pacti_core::Contract<T> where T: pacti_core::theory::Theory { <pacti_core::Derived<T>>::into_contract(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Derived<T>) -> bool where T: pacti_core::theory::Theory { <pacti_core::Derived<T>>::is_tightest(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Derived<T>) -> &'this [pacti_core::Choice<<T as pacti_core::theory::Theory>::Term>] where T: pacti_core::theory::Theory { <pacti_core::Derived<T>>::choices(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Derived<T>) -> usize where T: pacti_core::theory::Theory { <pacti_core::Derived<T>>::unrounded(a0) } };
const _: () = { fn f<T>(a0: std::vec::Vec<(usize, pacti_core::Derived<T>)>, a1: &[pacti_core::Var]) -> std::result::Result<pacti_core::Derived<T>, pacti_core::InterfaceError> where T: pacti_core::theory::Theory { <pacti_core::Derived<T>>::side_by_side(a0, a1) } };
const _: () = { fn needs<T>() where T: pacti_core::theory::Theory, pacti_core::Derived<T>: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {  } fn f<T>() where T: pacti_core::theory::Theory { needs::<T>() } };
const _: () = { fn needs<T>() where <T as pacti_core::theory::Theory>::Term: std::marker::Unpin, T: pacti_core::theory::Theory, pacti_core::Derived<T>: std::marker::Unpin {  } fn f<T>() where <T as pacti_core::theory::Theory>::Term: std::marker::Unpin, T: pacti_core::theory::Theory { needs::<T>() } };
const _: () = { fn needs<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, <T as pacti_core::theory::Theory>::Term: std::panic::UnwindSafe, T: pacti_core::theory::Theory, pacti_core::Derived<T>: std::panic::UnwindSafe {  } fn f<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, <T as pacti_core::theory::Theory>::Term: std::panic::UnwindSafe, T: pacti_core::theory::Theory { needs::<T>() } };
const _: () = { fn needs<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory, pacti_core::Derived<T>: std::panic::RefUnwindSafe {  } fn f<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory { needs::<T>() } };

use pacti_core::Rounded as _;
const _: () = { fn f<T>(it: pacti_core::Rounded<T>) where T: pacti_core::theory::Theory { match it { pacti_core::Rounded { contract: f0, unrounded: f1, .. } => { let _: pacti_core::Contract<T> = f0; let _: usize = f1; } } } };
const _: () = { fn needs<T>() where T: pacti_core::theory::Theory, pacti_core::Rounded<T>: std::marker::Send + std::marker::Sync + std::marker::Unpin {  } fn f<T>() where T: pacti_core::theory::Theory { needs::<T>() } };
const _: () = { fn needs<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory, pacti_core::Rounded<T>: std::panic::UnwindSafe + std::panic::RefUnwindSafe {  } fn f<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory { needs::<T>() } };

use pacti_core::Verdict as _;
const _: () = { fn f(it: pacti_core::Verdict) { match it { pacti_core::Verdict::Holds => {} pacti_core::Verdict::Fails(f0) => { let _: std::boxed::Box<pacti_core::Violation> = f0; } } } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Verdict) -> bool { <pacti_core::Verdict>::holds(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Verdict) -> std::option::Option<&'this pacti_core::Violation> { <pacti_core::Verdict>::violation(a0) } };
const _: () = { fn needs() where pacti_core::Verdict: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::Verification as _;
const _: () = { fn f(it: pacti_core::Verification) { match it { pacti_core::Verification { verdict: f0, margins: f1, admitted: f2, .. } => { let _: pacti_core::Verdict = f0; let _: std::vec::Vec<std::option::Option<pacti_core::number::Rational>> = f1; let _: std::vec::Vec<usize> = f2; } } } };
const _: () = { fn needs() where pacti_core::Verification: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_core::Behaviour as _;
const _: () = { fn f(it: pacti_core::Behaviour) { match it { pacti_core::Behaviour { .. } => {  } } } };
const _: () = { const fn f() -> pacti_core::Behaviour { <pacti_core::Behaviour>::new() } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Behaviour, a1: &pacti_core::Var) -> std::option::Option<&'this pacti_core::Value> { <pacti_core::Behaviour>::get(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Behaviour, a1: &pacti_core::Var) -> std::option::Option<&'this pacti_core::number::Rational> { <pacti_core::Behaviour>::number(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Behaviour, a1: &str) -> std::option::Option<f64> { <pacti_core::Behaviour>::float(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this mut pacti_core::Behaviour, a1: pacti_core::Var, a2: impl std::convert::Into<pacti_core::Value>) { <pacti_core::Behaviour>::set(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Behaviour) -> impl std::iter::ExactSizeIterator<Item = (&'this pacti_core::Var, &'this pacti_core::Value)> { <pacti_core::Behaviour>::iter(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Behaviour) -> bool { <pacti_core::Behaviour>::is_empty(a0) } };
const _: () = { fn f<'this>(a0: &'this mut pacti_core::Behaviour, a1: impl std::ops::Fn(&pacti_core::Var) -> bool) { <pacti_core::Behaviour>::retain(a0, a1) } };
const _: () = { fn f<'a, 'this>(a0: &'this mut pacti_core::Behaviour, a1: impl std::iter::IntoIterator<Item = &'a pacti_core::Var>) { <pacti_core::Behaviour>::fill(a0, a1) } };
const _: () = { fn needs() where pacti_core::Behaviour: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::fmt::Display {  } fn f() { needs() } };
const _: () = { fn needs<K, V>() where K: std::convert::Into<pacti_core::Var>, V: std::convert::Into<pacti_core::Value>, pacti_core::Behaviour: std::iter::FromIterator<(K, V)> {  } fn f<K, V>() where K: std::convert::Into<pacti_core::Var>, V: std::convert::Into<pacti_core::Value> { needs::<K, V>() } };

use pacti_core::Value as _;
const _: () = { fn f(it: pacti_core::Value) { match it { pacti_core::Value::Number(f0) => { let _: pacti_core::number::Rational = f0; } pacti_core::Value::Bool(f0) => { let _: bool = f0; } pacti_core::Value::Approximate(f0) => { let _: pacti_core::number::Rational = f0; } _ => {} } } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Value) -> std::option::Option<&'this pacti_core::number::Rational> { <pacti_core::Value>::number(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Value) -> std::string::String { <pacti_core::Value>::readable(a0) } };
const _: () = { fn needs() where pacti_core::Value: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::convert::From<pacti_core::number::Rational> + std::convert::From<i32> + std::convert::From<bool> + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::Budget as _;
const _: () = { fn f(it: pacti_core::Budget) { match it { pacti_core::Budget { .. } => {  } } } };
const _: () = { fn f(a0: pacti_core::Budget, a1: std::time::Duration) -> pacti_core::Budget { <pacti_core::Budget>::with_timeout(a0, a1) } };
const _: () = { fn f(a0: pacti_core::Budget, a1: impl std::ops::Fn() -> bool + std::marker::Send + std::marker::Sync + 'static) -> pacti_core::Budget { <pacti_core::Budget>::with_cancel(a0, a1) } };
const _: () = { fn f(a0: pacti_core::Budget, a1: usize) -> pacti_core::Budget { <pacti_core::Budget>::with_max_rows(a0, a1) } };
const _: () = { fn f(a0: pacti_core::Budget, a1: usize) -> pacti_core::Budget { <pacti_core::Budget>::with_max_choices(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Budget) -> usize { <pacti_core::Budget>::max_rows(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Budget) -> usize { <pacti_core::Budget>::max_choices(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Budget) -> bool { <pacti_core::Budget>::is_cancellable(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Budget) -> std::option::Option<std::time::Duration> { <pacti_core::Budget>::remaining(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Budget) -> std::result::Result<(), pacti_core::Undecided> { <pacti_core::Budget>::check(a0) } };
const _: () = { fn needs() where pacti_core::Budget: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::default::Default + std::fmt::Debug {  } fn f() { needs() } };

use pacti_core::Undecided as _;
const _: () = { fn f(it: pacti_core::Undecided) { match it { pacti_core::Undecided::Timeout => {} pacti_core::Undecided::Cancelled => {} pacti_core::Undecided::Limit { unit: f0, limit: f1 } => { let _: &'static str = f0; let _: usize = f1; } pacti_core::Undecided::Unknown(f0) => { let _: std::string::String = f0; } pacti_core::Undecided::Unproved { safe_steps: f0, cause: f1, .. } => { let _: usize = f0; let _: std::boxed::Box<pacti_core::Undecided> = f1; } _ => {} } } };
const _: () = { fn needs() where pacti_core::Undecided: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_core::Failure: std::convert::From<pacti_core::Undecided> {  } fn f() { needs() } };

use pacti_core::Contract as _;
const _: () = { fn f<T>(it: pacti_core::Contract<T>) where T: pacti_core::theory::Theory { match it { pacti_core::Contract { .. } => {  } } } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Contract<T>, a2: &[pacti_core::Var], a3: &pacti_core::Budget) -> std::result::Result<pacti_core::Derived<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::compose(a0, a1, a2, a3) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Contract<T>, a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Contract<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::merge(a0, a1, a2) } };
const _: () = { fn f<T>(a0: &[pacti_core::Contract<T>], a1: &pacti_core::Budget) -> std::result::Result<pacti_core::Contract<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::merge_all(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Budget) -> std::result::Result<pacti_core::Contract<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::reduce(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Contract<T>, a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Contract<T>, pacti_core::Failure> where T: pacti_core::theory::Logic { <pacti_core::Contract<T>>::conjoin(a0, a1, a2) } };
const _: () = { fn f<T>(a0: &[pacti_core::Contract<T>], a1: &pacti_core::Budget) -> std::result::Result<pacti_core::Contract<T>, pacti_core::Failure> where T: pacti_core::theory::Logic { <pacti_core::Contract<T>>::conjoin_all(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Contract<T>, a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Verdict, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::refines(a0, a1, a2) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::Conflict>, pacti_core::Undecided> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::conflict(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::Behaviour>, pacti_core::Undecided> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::stuck_input(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Behaviour) -> std::result::Result<pacti_core::Verdict, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::check_behaviour(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &[<T as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Verdict, pacti_core::Undecided> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::check_environment(a0, a1, a2) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &[<T as pacti_core::theory::Theory>::Term], a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Verdict, pacti_core::Undecided> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::check_implementation(a0, a1, a2) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &pacti_core::Contract<T>, a2: &[pacti_core::Var], a3: &pacti_core::Budget) -> std::result::Result<pacti_core::Derived<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::quotient(a0, a1, a2, a3) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: u32, a2: pacti_core::Approximation, a3: &pacti_core::Budget) -> std::result::Result<pacti_core::Rounded<T>, pacti_core::Undecided> where T: pacti_core::theory::Round { <pacti_core::Contract<T>>::round(a0, a1, a2, a3) } };
const _: () = { fn f<T>(a0: std::vec::Vec<pacti_core::Var>, a1: std::vec::Vec<pacti_core::Var>, a2: std::vec::Vec<<T as pacti_core::theory::Theory>::Term>, a3: std::vec::Vec<<T as pacti_core::theory::Theory>::Term>) -> std::result::Result<pacti_core::Contract<T>, pacti_core::InterfaceError> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::new(a0, a1, a2, a3) } };
const _: () = { fn f<T>(a0: &[&str], a1: &[&str], a2: &[&str], a3: &[&str]) -> std::result::Result<pacti_core::Contract<T>, pacti_core::ParseError> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::parse(a0, a1, a2, a3) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>) -> &'this [pacti_core::Var] where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::inputs(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>) -> &'this [pacti_core::Var] where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::outputs(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>) -> impl std::iter::Iterator<Item = &'this pacti_core::Var> + std::clone::Clone where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::vars(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>) -> &'this [<T as pacti_core::theory::Theory>::Term] where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::assumptions(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>) -> &'this [<T as pacti_core::theory::Theory>::Term] where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::guarantees(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: pacti_core::Role) -> &'this [<T as pacti_core::theory::Theory>::Term] where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::terms(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: &[(pacti_core::Var, pacti_core::Var)]) -> std::result::Result<pacti_core::Contract<T>, pacti_core::InterfaceError> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::rename(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: pacti_core::Role, a2: pacti_core::theory::Notation) -> std::vec::Vec<std::string::String> where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::write(a0, a1, a2) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_core::Contract<T>, a1: pacti_core::Operand, a2: pacti_core::Role, a3: usize) -> pacti_core::Cited where T: pacti_core::theory::Theory { <pacti_core::Contract<T>>::cite(a0, a1, a2, a3) } };
const _: () = { fn needs<T>() where T: pacti_core::theory::Theory, pacti_core::Contract<T>: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::fmt::Display + std::fmt::Debug {  } fn f<T>() where T: pacti_core::theory::Theory { needs::<T>() } };
const _: () = { fn needs<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory, pacti_core::Contract<T>: std::panic::UnwindSafe + std::panic::RefUnwindSafe {  } fn f<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory { needs::<T>() } };

use pacti_core::ParseError as _;
const _: () = { fn f(it: pacti_core::ParseError) { match it { pacti_core::ParseError::Syntax(f0, f1) => { let _: std::string::String = f0; let _: pacti_core::syntax::SyntaxError = f1; } pacti_core::ParseError::Interface(f0) => { let _: pacti_core::InterfaceError = f0; } _ => {} } } };
const _: () = { fn needs() where pacti_core::ParseError: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<pacti_core::InterfaceError> {  } fn f() { needs() } };

use pacti_core::Circularity as _;
const _: () = { fn f(it: pacti_core::Circularity) { match it { pacti_core::Circularity { steps: f0, .. } => { let _: std::vec::Vec<(pacti_core::Cited, pacti_core::Var)> = f0; } } } };
const _: () = { fn needs() where pacti_core::Circularity: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::Cited as _;
const _: () = { fn f(it: pacti_core::Cited) { match it { pacti_core::Cited { operand: f0, role: f1, index: f2, text: f3, exact: f4, .. } => { let _: pacti_core::Operand = f0; let _: pacti_core::Role = f1; let _: usize = f2; let _: std::string::String = f3; let _: std::option::Option<std::string::String> = f4; } } } };
const _: () = { fn needs() where pacti_core::Cited: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash {  } fn f() { needs() } };

use pacti_core::Conflict as _;
const _: () = { fn f(it: pacti_core::Conflict) { match it { pacti_core::Conflict { terms: f0, behaviour: f1, excess: f2, .. } => { let _: std::vec::Vec<pacti_core::Cited> = f0; let _: pacti_core::Behaviour = f1; let _: std::option::Option<pacti_core::number::Rational> = f2; } } } };
const _: () = { fn needs() where pacti_core::Conflict: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::Failure as _;
const _: () = { fn f(it: pacti_core::Failure) { match it { pacti_core::Failure::Interface(f0) => { let _: pacti_core::InterfaceError = f0; } pacti_core::Failure::Unmet(f0) => { let _: std::boxed::Box<pacti_core::Violation> = f0; } pacti_core::Failure::Conflict(f0) => { let _: std::boxed::Box<pacti_core::Conflict> = f0; } pacti_core::Failure::Circular(f0) => { let _: pacti_core::Circularity = f0; } pacti_core::Failure::Undecided(f0) => { let _: pacti_core::Undecided = f0; } _ => {} } } };
const _: () = { fn needs() where pacti_core::Failure: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<pacti_core::InterfaceError> + std::convert::From<pacti_core::Undecided> {  } fn f() { needs() } };

use pacti_core::InterfaceError as _;
const _: () = { fn f(it: pacti_core::InterfaceError) { match it { pacti_core::InterfaceError::Repeated(f0) => { let _: pacti_core::Var = f0; } pacti_core::InterfaceError::Undeclared(f0) => { let _: pacti_core::Var = f0; } pacti_core::InterfaceError::AssumesOutput(f0, f1) => { let _: pacti_core::Var = f0; let _: usize = f1; } pacti_core::InterfaceError::TwoDrivers(f0, f1, f2) => { let _: pacti_core::Var = f0; let _: pacti_core::Operand = f1; let _: pacti_core::Operand = f2; } pacti_core::InterfaceError::Direction(f0, f1, f2) => { let _: pacti_core::Var = f0; let _: pacti_core::Operand = f1; let _: pacti_core::Operand = f2; } pacti_core::InterfaceError::Sorts(f0, f1, f2) => { let _: pacti_core::Var = f0; let _: pacti_core::Sort = f1; let _: pacti_core::Sort = f2; } pacti_core::InterfaceError::Units(f0, f1) => { let _: pacti_core::Var = f0; let _: pacti_core::Var = f1; } pacti_core::InterfaceError::NotDriven(f0) => { let _: pacti_core::Var = f0; } pacti_core::InterfaceError::NotAvailable(f0) => { let _: pacti_core::Var = f0; } pacti_core::InterfaceError::NoValue(f0) => { let _: pacti_core::Var = f0; } _ => {} } } };
const _: () = { fn needs() where pacti_core::InterfaceError: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_core::ParseError: std::convert::From<pacti_core::InterfaceError> {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_core::Failure: std::convert::From<pacti_core::InterfaceError> {  } fn f() { needs() } };

use pacti_core::Operand as _;
const _: () = { fn f(it: pacti_core::Operand) { match it { pacti_core::Operand::Part(f0) => { let _: usize = f0; } pacti_core::Operand::Specification => {} } } };
const _: () = { fn needs() where pacti_core::Operand: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::cmp::PartialOrd + std::cmp::Ord {  } fn f() { needs() } };

use pacti_core::Role as _;
const _: () = { fn f(it: pacti_core::Role) { match it { pacti_core::Role::Assumption => {} pacti_core::Role::Guarantee => {} } } };
const _: () = { fn needs() where pacti_core::Role: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::cmp::PartialOrd + std::cmp::Ord + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::Violation as _;
const _: () = { fn f(it: pacti_core::Violation) { match it { pacti_core::Violation { term: f0, closest: f1, behaviour: f2, involved: f3, excess: f4, .. } => { let _: pacti_core::Cited = f0; let _: std::vec::Vec<pacti_core::Cited> = f1; let _: pacti_core::Behaviour = f2; let _: std::vec::Vec<pacti_core::Var> = f3; let _: std::option::Option<pacti_core::number::Rational> = f4; } } } };
const _: () = { fn needs() where pacti_core::Violation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::Modes as _;
const _: () = { fn f(it: pacti_core::Modes) { match it { pacti_core::Modes { .. } => {  } } } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item: std::convert::AsRef<str>>) -> std::result::Result<pacti_core::Modes, pacti_core::ModesError> { <pacti_core::Modes>::new(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Modes) -> impl std::iter::ExactSizeIterator<Item = &'this str> + std::clone::Clone { <pacti_core::Modes>::names(a0) } };
const _: () = { fn needs() where pacti_core::Modes: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };

use pacti_core::ModesError as _;
const _: () = { fn f(it: pacti_core::ModesError) { match it { pacti_core::ModesError { .. } => {  } } } };
const _: () = { fn needs() where pacti_core::ModesError: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::Rational as _;
const _: () = { fn f(it: pacti_core::Rational) -> pacti_core::number::Rational { it } };

use pacti_core::Term as _;

use pacti_core::Theory as _;

use pacti_core::Unit as _;
const _: () = { fn f(it: pacti_core::Unit) { match it { pacti_core::Unit { .. } => {  } } } };
const _: () = { fn needs() where pacti_core::Unit: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::str::FromStr<Err = pacti_core::UnitError> + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };

use pacti_core::UnitError as _;
const _: () = { fn f(it: pacti_core::UnitError) { match it { pacti_core::UnitError { .. } => {  } } } };
const _: () = { fn needs() where pacti_core::UnitError: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::Sort as _;
const _: () = { fn f(it: pacti_core::Sort) { match it { pacti_core::Sort::Real => {} pacti_core::Sort::Int => {} pacti_core::Sort::Bool => {} _ => {} } } };
const _: () = { fn needs() where pacti_core::Sort: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::ValueError as _;
const _: () = { fn f(it: pacti_core::ValueError) { match it { pacti_core::ValueError { .. } => {  } } } };
const _: () = { fn needs() where pacti_core::ValueError: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {  } fn f() { needs() } };

use pacti_core::Var as _;
const _: () = { fn f(it: pacti_core::Var) { match it { pacti_core::Var { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Var) -> std::option::Option<&'this pacti_core::Unit> { <pacti_core::Var>::unit(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Var) -> std::option::Option<&'this pacti_core::Modes> { <pacti_core::Var>::modes(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Var, a1: pacti_core::Unit) -> pacti_core::Var { <pacti_core::Var>::with_unit(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Var, a1: pacti_core::Modes) -> pacti_core::Var { <pacti_core::Var>::with_modes(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Var, a1: &pacti_core::Value) -> std::string::String { <pacti_core::Var>::show(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Var, a1: &str) -> std::result::Result<pacti_core::Value, pacti_core::ValueError> { <pacti_core::Var>::read(a0, a1) } };
const _: () = { fn f(a0: &str) -> pacti_core::Var { <pacti_core::Var>::new(a0) } };
const _: () = { fn f(a0: &str, a1: pacti_core::Sort) -> pacti_core::Var { <pacti_core::Var>::with_sort(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Var) -> &'this str { <pacti_core::Var>::name(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_core::Var) -> pacti_core::Sort { <pacti_core::Var>::sort(a0) } };
const _: () = { fn needs() where pacti_core::Var: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::cmp::Ord + std::cmp::PartialOrd + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };
const _: () = { fn needs<'any>() where pacti_core::Var: std::convert::From<&'any str> {  } fn f<'any>() { needs() } };

use pacti_poly::IntegerError as _;
const _: () = { fn f(it: pacti_poly::IntegerError) { match it { pacti_poly::IntegerError::Objective(f0) => { let _: pacti_core::syntax::SyntaxError = f0; } pacti_poly::IntegerError::Undecided(f0) => { let _: pacti_core::Undecided = f0; } } } };
const _: () = { fn needs() where pacti_poly::IntegerError: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<pacti_core::syntax::SyntaxError> + std::convert::From<pacti_core::Undecided> {  } fn f() { needs() } };

use pacti_poly::IntegerOptimum as _;
const _: () = { fn f(it: pacti_poly::IntegerOptimum) { match it { pacti_poly::IntegerOptimum::Proved(f0) => { let _: pacti_core::theory::Optimum = f0; } pacti_poly::IntegerOptimum::Unproved { value: f0, point: f1, limit: f2, reason: f3 } => { let _: pacti_core::number::Rational = f0; let _: pacti_core::Behaviour = f1; let _: std::option::Option<pacti_core::number::Rational> = f2; let _: pacti_core::Undecided = f3; } } } };
const _: () = { fn needs() where pacti_poly::IntegerOptimum: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_poly::branch_and_bound as _;
const _: () = { fn f<T>(a0: &[<T as pacti_core::theory::Theory>::Term], a1: pacti_core::theory::Sense, a2: &pacti_core::syntax::Expr, a3: &[pacti_core::Var], a4: &pacti_core::Budget) -> std::result::Result<pacti_poly::IntegerOptimum, pacti_poly::IntegerError> where T: pacti_core::theory::Optimize { pacti_poly::branch_and_bound::<T>(a0, a1, a2, a3, a4) } };

use pacti_poly::Linear as _;
const _: () = { fn f(it: pacti_poly::Linear) { match it { pacti_poly::Linear { .. } => {  } } } };
const _: () = { fn f(a0: pacti_poly::LinearExpr, a1: pacti_poly::Relation) -> pacti_poly::Linear { <pacti_poly::Linear>::new(a0, a1) } };
const _: () = { fn f(a0: bool) -> pacti_poly::Linear { <pacti_poly::Linear>::truth(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_poly::Linear) -> pacti_poly::LinearExpr { <pacti_poly::Linear>::expression(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_poly::Linear) -> pacti_poly::Relation { <pacti_poly::Linear>::relation(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_poly::Linear) -> std::vec::Vec<pacti_poly::Linear> { <pacti_poly::Linear>::negation(a0) } };
const _: () = { fn needs() where pacti_poly::Linear: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + pacti_core::theory::Term + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::cmp::Ord + std::cmp::PartialOrd + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };
const _: () = { fn needs<'any>() where pacti_core::syntax::Expr: std::convert::From<&'any pacti_poly::Linear> {  } fn f<'any>() { needs() } };
const _: () = { fn needs() where pacti_poly::Disjunction: std::convert::From<pacti_poly::Linear> {  } fn f() { needs() } };

use pacti_poly::LinearExpr as _;
const _: () = { fn f(it: pacti_poly::LinearExpr) { match it { pacti_poly::LinearExpr { .. } => {  } } } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item = (pacti_core::Var, pacti_core::number::Rational)>, a1: pacti_core::number::Rational) -> pacti_poly::LinearExpr { <pacti_poly::LinearExpr>::new(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_poly::LinearExpr) -> impl std::iter::ExactSizeIterator<Item = (&'this pacti_core::Var, &'this pacti_core::number::Rational)> { <pacti_poly::LinearExpr>::coefficients(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_poly::LinearExpr) -> &'this pacti_core::number::Rational { <pacti_poly::LinearExpr>::constant(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_poly::LinearExpr, a1: &pacti_core::Behaviour) -> std::option::Option<pacti_core::number::Rational> { <pacti_poly::LinearExpr>::evaluate(a0, a1) } };
const _: () = { fn needs() where pacti_poly::LinearExpr: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::convert::From<pacti_core::Var> + std::convert::From<pacti_core::number::Rational> + std::ops::Add<Output = pacti_poly::LinearExpr> + std::ops::Sub<Output = pacti_poly::LinearExpr> + std::ops::Neg<Output = pacti_poly::LinearExpr> + std::iter::Sum {  } fn f() { needs() } };
const _: () = { fn needs<'any>() where pacti_core::syntax::Expr: std::convert::From<&'any pacti_poly::LinearExpr> {  } fn f<'any>() { needs() } };
const _: () = { fn needs<'any>() where pacti_poly::LinearExpr: std::ops::Mul<&'any pacti_core::number::Rational, Output = pacti_poly::LinearExpr> + std::convert::TryFrom<&'any pacti_core::syntax::Expr, Error = pacti_core::syntax::SyntaxError> {  } fn f<'any>() { needs() } };
const _: () = { fn needs() where pacti_poly::PiecewiseExpr: std::convert::From<pacti_poly::LinearExpr> {  } fn f() { needs() } };

use pacti_poly::Relation as _;
const _: () = { fn f(it: pacti_poly::Relation) { match it { pacti_poly::Relation::Equal => {} pacti_poly::Relation::AtMost => {} pacti_poly::Relation::Less => {} } } };
const _: () = { fn needs() where pacti_poly::Relation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::cmp::PartialOrd + std::cmp::Ord {  } fn f() { needs() } };

use pacti_poly::MAX_EXPANSION as _;
const _: () = { const fn f() -> usize { pacti_poly::MAX_EXPANSION } };

use pacti_poly::Poly as _;
const _: () = { fn f(it: pacti_poly::Poly) { match it { pacti_poly::Poly => {} } } };
const _: () = { fn f(a0: &[pacti_poly::Linear], a1: &pacti_poly::Linear, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<std::vec::Vec<pacti_core::number::Rational>>, pacti_core::Undecided> { <pacti_poly::Poly>::multipliers(a0, a1, a2) } };
const _: () = { fn f(a0: &[pacti_poly::Linear], a1: pacti_core::theory::Sense, a2: &pacti_core::syntax::Expr, a3: &[pacti_core::Var], a4: &pacti_core::Budget) -> std::result::Result<pacti_poly::IntegerOptimum, pacti_poly::IntegerError> { <pacti_poly::Poly>::optimize_integer(a0, a1, a2, a3, a4) } };
const _: () = { fn needs() where pacti_poly::Poly: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti_core::theory::Optimize<Objective = pacti_poly::LinearExpr> + std::fmt::Debug + std::clone::Clone + std::marker::Copy + pacti_core::theory::Theory<Term = pacti_poly::Linear> + pacti_core::theory::Round {  } fn f() { needs() } };

use pacti_poly::Disjunction as _;
const _: () = { fn f(it: pacti_poly::Disjunction) { match it { pacti_poly::Disjunction { .. } => {  } } } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item = std::vec::Vec<pacti_poly::Linear>>) -> std::vec::Vec<pacti_poly::Disjunction> { <pacti_poly::Disjunction>::of(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_poly::Disjunction) -> impl std::iter::ExactSizeIterator<Item = &'this [pacti_poly::Linear]> + std::clone::Clone { <pacti_poly::Disjunction>::pieces(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_poly::Disjunction) -> std::option::Option<&'this pacti_poly::Linear> { <pacti_poly::Disjunction>::as_linear(a0) } };
const _: () = { fn needs() where pacti_poly::Disjunction: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::convert::From<pacti_poly::Linear> + pacti_core::theory::Term + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };

use pacti_poly::PiecewiseExpr as _;
const _: () = { fn f(it: pacti_poly::PiecewiseExpr) { match it { pacti_poly::PiecewiseExpr { .. } => {  } } } };
const _: () = { fn needs() where pacti_poly::PiecewiseExpr: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::convert::From<pacti_poly::LinearExpr> {  } fn f() { needs() } };

use pacti_poly::Union as _;
const _: () = { fn f(it: pacti_poly::Union) { match it { pacti_poly::Union => {} } } };
const _: () = { fn f(a0: &[pacti_poly::Disjunction], a1: pacti_core::theory::Sense, a2: &pacti_core::syntax::Expr, a3: &[pacti_core::Var], a4: &pacti_core::Budget) -> std::result::Result<pacti_poly::IntegerOptimum, pacti_poly::IntegerError> { <pacti_poly::Union>::optimize_integer(a0, a1, a2, a3, a4) } };
const _: () = { fn f(a0: &[pacti_poly::Disjunction], a1: &pacti_core::Budget) -> std::result::Result<std::vec::Vec<std::vec::Vec<pacti_poly::Linear>>, pacti_core::Undecided> { <pacti_poly::Union>::pieces(a0, a1) } };
const _: () = { fn needs() where pacti_poly::Union: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti_core::theory::Optimize<Objective = pacti_poly::PiecewiseExpr> + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + pacti_core::theory::Theory<Term = pacti_poly::Disjunction> + pacti_core::theory::Logic + pacti_core::theory::Round {  } fn f() { needs() } };

use pacti_smt::smtlib as _;

use pacti_smt::smtlib::Error as _;
const _: () = { fn f(it: pacti_smt::smtlib::Error) { match it { pacti_smt::smtlib::Error::Syntax { line: f0, column: f1, span: f2, message: f3, .. } => { let _: usize = f0; let _: usize = f1; let _: std::ops::Range<usize> = f2; let _: std::string::String = f3; } pacti_smt::smtlib::Error::Interface(f0) => { let _: pacti_core::InterfaceError = f0; } pacti_smt::smtlib::Error::Name(f0) => { let _: pacti_core::Var = f0; } _ => {} } } };
const _: () = { fn needs() where pacti_smt::smtlib::Error: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<pacti_core::InterfaceError> {  } fn f() { needs() } };

use pacti_smt::smtlib::read_terms as _;
const _: () = { fn f(a0: &str) -> std::result::Result<(std::vec::Vec<pacti_core::Var>, std::vec::Vec<pacti_smt::Constraint>), pacti_smt::smtlib::Error> { pacti_smt::smtlib::read_terms(a0) } };

use pacti_smt::smtlib::read_contract as _;
const _: () = { fn f(a0: &str) -> std::result::Result<pacti_core::Contract<pacti_smt::Smt>, pacti_smt::smtlib::Error> { pacti_smt::smtlib::read_contract(a0) } };

use pacti_smt::smtlib::write_terms as _;
const _: () = { fn f(a0: &[pacti_smt::Constraint]) -> std::result::Result<std::string::String, pacti_smt::smtlib::Error> { pacti_smt::smtlib::write_terms(a0) } };

use pacti_smt::smtlib::write_contract as _;
const _: () = { fn f(a0: &pacti_core::Contract<pacti_smt::Smt>) -> std::result::Result<std::string::String, pacti_smt::smtlib::Error> { pacti_smt::smtlib::write_contract(a0) } };

use pacti_smt::Constraint as _;
const _: () = { fn f(it: pacti_smt::Constraint) { match it { pacti_smt::Constraint { .. } => {  } } } };
const _: () = { fn needs() where pacti_smt::Constraint: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + pacti_core::theory::Term + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };

use pacti_smt::Objective as _;
const _: () = { fn f(it: pacti_smt::Objective) { match it { pacti_smt::Objective { .. } => {  } } } };
const _: () = { fn needs() where pacti_smt::Objective: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_smt::Smt as _;
const _: () = { fn f(it: pacti_smt::Smt) { match it { pacti_smt::Smt { .. } => {} } } };
const _: () = { fn needs() where pacti_smt::Smt: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + pacti_core::theory::Theory<Term = pacti_smt::Constraint> + pacti_core::theory::Logic + pacti_core::theory::Optimize<Objective = pacti_smt::Objective> + pacti_core::theory::Round {  } fn f() { needs() } };

use pacti_system::Constraint as _;
const _: () = { fn f(it: pacti_system::Constraint) { match it { pacti_system::Constraint { .. } => {  } } } };
const _: () = { fn f(a0: impl std::convert::AsRef<str>) -> pacti_system::Constraint { <pacti_system::Constraint>::new(a0) } };
const _: () = { fn f(a0: pacti_system::Constraint, a1: impl std::convert::AsRef<str>) -> pacti_system::Constraint { <pacti_system::Constraint>::with_id(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Constraint, a1: impl std::convert::AsRef<str>) -> pacti_system::Constraint { <pacti_system::Constraint>::with_rationale(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Constraint) -> &'this str { <pacti_system::Constraint>::term(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Constraint) -> std::option::Option<&'this str> { <pacti_system::Constraint>::id(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Constraint) -> std::option::Option<&'this str> { <pacti_system::Constraint>::rationale(a0) } };
const _: () = { fn needs() where pacti_system::Constraint: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };
const _: () = { fn needs<S>() where S: std::convert::AsRef<str>, pacti_system::Constraint: std::convert::From<S> {  } fn f<S>() where S: std::convert::AsRef<str> { needs::<S>() } };

use pacti_system::Component as _;
const _: () = { fn f(it: pacti_system::Component) { match it { pacti_system::Component { .. } => {  } } } };
const _: () = { fn f() -> pacti_system::Component { <pacti_system::Component>::new() } };
const _: () = { fn f(a0: pacti_system::Component, a1: impl std::convert::AsRef<str>) -> pacti_system::Component { <pacti_system::Component>::description(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Component, a1: impl std::iter::IntoIterator<Item: std::convert::AsRef<str>>) -> pacti_system::Component { <pacti_system::Component>::inputs(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Component, a1: impl std::iter::IntoIterator<Item: std::convert::AsRef<str>>) -> pacti_system::Component { <pacti_system::Component>::outputs(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Component, a1: &str, a2: pacti_core::Sort) -> pacti_system::Component { <pacti_system::Component>::sort(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::Component, a1: &str, a2: impl std::fmt::Display) -> pacti_system::Component { <pacti_system::Component>::unit(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::Component, a1: &str, a2: impl std::iter::IntoIterator<Item: std::convert::AsRef<str>>) -> pacti_system::Component { <pacti_system::Component>::modes(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::Component, a1: &str, a2: impl std::fmt::Display) -> pacti_system::Component { <pacti_system::Component>::param(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::Component, a1: impl std::iter::IntoIterator<Item: std::convert::AsRef<str>>) -> pacti_system::Component { <pacti_system::Component>::delayed(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Component, a1: &str, a2: impl std::convert::AsRef<str>) -> pacti_system::Component { <pacti_system::Component>::define(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::Component, a1: impl std::convert::Into<pacti_system::Constraint>) -> pacti_system::Component { <pacti_system::Component>::assume(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Component, a1: impl std::convert::Into<pacti_system::Constraint>) -> pacti_system::Component { <pacti_system::Component>::guarantee(a0, a1) } };
const _: () = { fn needs() where pacti_system::Component: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_system::Definition: std::convert::From<pacti_system::Component> {  } fn f() { needs() } };

use pacti_system::Definition as _;
const _: () = { fn f(it: pacti_system::Definition) { match it { pacti_system::Definition { .. } => {  } } } };
const _: () = { fn needs() where pacti_system::Definition: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone + std::convert::From<pacti_system::Component> + std::convert::From<pacti_system::System> + std::convert::From<pacti_system::Operation> {  } fn f() { needs() } };
const _: () = { fn needs<T>() where T: pacti_core::theory::Theory, pacti_system::Definition: std::convert::From<pacti_core::Contract<T>> {  } fn f<T>() where T: pacti_core::theory::Theory { needs::<T>() } };

use pacti_system::Operation as _;
const _: () = { fn f(it: pacti_system::Operation) { match it { pacti_system::Operation { .. } => {  } } } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item: std::convert::Into<pacti_system::Part>>) -> pacti_system::Operation { <pacti_system::Operation>::merge(a0) } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item: std::convert::Into<pacti_system::Part>>) -> pacti_system::Operation { <pacti_system::Operation>::conjoin(a0) } };
const _: () = { fn f(a0: impl std::convert::Into<pacti_system::Part>, a1: impl std::convert::Into<pacti_system::Part>, a2: &[&str]) -> pacti_system::Operation { <pacti_system::Operation>::quotient(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::Operation, a1: impl std::convert::AsRef<str>) -> pacti_system::Operation { <pacti_system::Operation>::description(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Operation, a1: &str, a2: impl std::fmt::Display) -> pacti_system::Operation { <pacti_system::Operation>::param(a0, a1, a2) } };
const _: () = { fn needs() where pacti_system::Operation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_system::Definition: std::convert::From<pacti_system::Operation> {  } fn f() { needs() } };

use pacti_system::Part as _;
const _: () = { fn f(it: pacti_system::Part) { match it { pacti_system::Part { .. } => {  } } } };
const _: () = { fn f(a0: &str) -> pacti_system::Part { <pacti_system::Part>::of(a0) } };
const _: () = { fn f(a0: pacti_system::Part, a1: impl std::convert::AsRef<str>) -> pacti_system::Part { <pacti_system::Part>::for_each(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Part, a1: &str, a2: impl std::convert::AsRef<str>) -> pacti_system::Part { <pacti_system::Part>::wire(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::Part, a1: &str, a2: impl std::fmt::Display) -> pacti_system::Part { <pacti_system::Part>::param(a0, a1, a2) } };
const _: () = { fn needs() where pacti_system::Part: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };
const _: () = { fn needs<'any>() where pacti_system::Part: std::convert::From<&'any str> {  } fn f<'any>() { needs() } };

use pacti_system::System as _;
const _: () = { fn f(it: pacti_system::System) { match it { pacti_system::System { .. } => {  } } } };
const _: () = { fn f() -> pacti_system::System { <pacti_system::System>::new() } };
const _: () = { fn f(a0: pacti_system::System, a1: impl std::convert::AsRef<str>) -> pacti_system::System { <pacti_system::System>::description(a0, a1) } };
const _: () = { fn f(a0: pacti_system::System, a1: impl std::convert::AsRef<str>, a2: impl std::convert::Into<pacti_system::Part>) -> pacti_system::System { <pacti_system::System>::part(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::System, a1: impl std::iter::IntoIterator<Item: std::convert::AsRef<str>>) -> pacti_system::System { <pacti_system::System>::outputs(a0, a1) } };
const _: () = { fn f(a0: pacti_system::System, a1: &str, a2: impl std::fmt::Display) -> pacti_system::System { <pacti_system::System>::param(a0, a1, a2) } };
const _: () = { fn f(a0: pacti_system::System, a1: impl std::convert::Into<pacti_system::Constraint>) -> pacti_system::System { <pacti_system::System>::assume(a0, a1) } };
const _: () = { fn f(a0: pacti_system::System, a1: impl std::convert::Into<pacti_system::Part>) -> pacti_system::System { <pacti_system::System>::refines(a0, a1) } };
const _: () = { fn needs() where pacti_system::System: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_system::Definition: std::convert::From<pacti_system::System> {  } fn f() { needs() } };

use pacti_system::Design as _;
const _: () = { fn f(it: pacti_system::Design) { match it { pacti_system::Design { .. } => {  } } } };
const _: () = { fn f() -> pacti_system::Design { <pacti_system::Design>::new() } };
const _: () = { fn f(a0: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<pacti_system::Design, pacti_system::Error> { <pacti_system::Design>::open(a0) } };
const _: () = { fn f<'this>(a0: &'this mut pacti_system::Design, a1: &str, a2: impl std::convert::Into<pacti_system::Definition>) -> std::result::Result<&'this mut pacti_system::Design, pacti_system::Error> { <pacti_system::Design>::define(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this mut pacti_system::Design, a1: &str, a2: impl std::fmt::Display) -> &'this mut pacti_system::Design { <pacti_system::Design>::param(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this mut pacti_system::Design, a1: &str, a2: impl std::fmt::Display) -> &'this mut pacti_system::Design { <pacti_system::Design>::define_unit(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Design) -> &'this [pacti_system::Entry] { <pacti_system::Design>::entries(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Design, a1: &str) -> std::result::Result<&'this pacti_system::Entry, pacti_system::Error> { <pacti_system::Design>::entry(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Design) -> &'this [pacti_system::Note] { <pacti_system::Design>::notes(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Design) -> &'this [std::path::PathBuf] { <pacti_system::Design>::included_files(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Design) -> std::result::Result<std::string::String, pacti_system::Error> { <pacti_system::Design>::to_toml(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Design) -> std::result::Result<std::string::String, pacti_system::Error> { <pacti_system::Design>::to_json(a0) } };
const _: () = { fn f<'this>(a0: &'this mut pacti_system::Design, a1: &str, a2: impl std::fmt::Display) -> std::result::Result<&'this mut pacti_system::Design, pacti_system::Error> { <pacti_system::Design>::set(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Design) -> std::result::Result<(), pacti_system::Error> { <pacti_system::Design>::validate(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Design) -> std::result::Result<(), pacti_system::Error> { <pacti_system::Design>::check_shape(a0) } };
const _: () = { fn f<'this, H, C>(a0: &'this mut pacti_system::Design, a1: &str, a2: impl std::iter::IntoIterator<Item = (H, C)>) -> std::result::Result<&'this mut pacti_system::Design, pacti_system::Error> where H: std::convert::AsRef<str>, C: std::iter::IntoIterator<Item: std::string::ToString> { <pacti_system::Design>::set_table::<H, C>(a0, a1, a2) } };
const _: () = { fn needs() where pacti_system::Design: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti_system::Entry as _;
const _: () = { fn f(it: pacti_system::Entry) { match it { pacti_system::Entry { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Entry) -> &'this str { <pacti_system::Entry>::name(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Entry) -> std::option::Option<&'this str> { <pacti_system::Entry>::description(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Entry) -> bool { <pacti_system::Entry>::is_system(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Entry) -> bool { <pacti_system::Entry>::is_included(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Entry) -> std::option::Option<&'this str> { <pacti_system::Entry>::refines(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Entry) -> std::option::Option<&'this pacti_system::Place> { <pacti_system::Entry>::place(a0) } };
const _: () = { fn needs() where pacti_system::Entry: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti_system::Error as _;
const _: () = { fn f(it: pacti_system::Error) { match it { pacti_system::Error { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error) -> std::option::Option<pacti_core::syntax::SyntaxErrorKind> { <pacti_system::Error>::syntax_kind(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error) -> &'this [pacti_system::Error] { <pacti_system::Error>::all(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error) -> bool { <pacti_system::Error>::is_cut_short(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error) -> pacti_system::ErrorKind { <pacti_system::Error>::kind(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error) -> &'this str { <pacti_system::Error>::message(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error) -> std::option::Option<&'this pacti_system::Place> { <pacti_system::Error>::place(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error) -> &'this [pacti_system::Note] { <pacti_system::Error>::notes(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error) -> std::option::Option<&'this pacti_core::Failure> { <pacti_system::Error>::failure(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Error, a1: &pacti_core::Cited) -> std::option::Option<&'this pacti_system::Origin> { <pacti_system::Error>::origin(a0, a1) } };
const _: () = { fn needs() where pacti_system::Error: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display + std::error::Error {  } fn f() { needs() } };

use pacti_system::ErrorKind as _;
const _: () = { fn f(it: pacti_system::ErrorKind) { match it { pacti_system::ErrorKind::Io => {} pacti_system::ErrorKind::Invalid => {} pacti_system::ErrorKind::Wiring => {} pacti_system::ErrorKind::Limit => {} pacti_system::ErrorKind::NotConvex => {} pacti_system::ErrorKind::NotLinear => {} pacti_system::ErrorKind::Failed => {} _ => {} } } };
const _: () = { fn needs() where pacti_system::ErrorKind: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_system::Note as _;
const _: () = { fn f(it: pacti_system::Note) { match it { pacti_system::Note { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Note) -> &'this str { <pacti_system::Note>::message(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Note) -> std::option::Option<&'this pacti_system::Place> { <pacti_system::Note>::place(a0) } };
const _: () = { fn needs() where pacti_system::Note: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti_system::PythonContract as _;
const _: () = { fn f(it: pacti_system::PythonContract) { match it { pacti_system::PythonContract { .. } => {  } } } };
const _: () = { fn f(a0: &str, a1: &[pacti_core::Var], a2: &[pacti_core::Var], a3: std::vec::Vec<std::vec::Vec<pacti_system::Row>>, a4: std::vec::Vec<std::vec::Vec<pacti_system::Row>>) -> pacti_system::PythonContract { <pacti_system::PythonContract>::new(a0, a1, a2, a3, a4) } };
const _: () = { fn needs() where pacti_system::PythonContract: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti_system::Row as _;
const _: () = { fn f(it: pacti_system::Row) { match it { pacti_system::Row { .. } => {  } } } };
const _: () = { fn f(a0: std::vec::Vec<(pacti_core::Var, pacti_core::number::Rational)>, a1: pacti_core::syntax::Comparison, a2: pacti_core::number::Rational) -> pacti_system::Row { <pacti_system::Row>::new(a0, a1, a2) } };
const _: () = { fn needs() where pacti_system::Row: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti_system::write_python as _;
const _: () = { fn f<T>(a0: &[pacti_system::PythonContract], a1: &pacti_core::Budget) -> std::result::Result<std::string::String, pacti_system::Error> where T: pacti_core::theory::Theory { pacti_system::write_python::<T>(a0, a1) } };

use pacti_system::Instance as _;
const _: () = { fn f<T>(it: pacti_system::Instance<T>) where T: pacti_core::theory::Theory { match it { pacti_system::Instance { .. } => {  } } } };
const _: () = { fn f<T>(a0: &str, a1: pacti_core::Contract<T>) -> pacti_system::Instance<T> where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::new(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> &'this pacti_core::Contract<T> where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::contract(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> &'this str where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::name(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> std::vec::Vec<&'this str> where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::subsystems(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> std::string::String where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::path(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> &'this str where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::definition(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> std::option::Option<&'this pacti_system::Place> where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::place(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> bool where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::is_system_assumption(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> bool where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::is_tightest(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> impl std::iter::ExactSizeIterator<Item = (&'this str, &'this pacti_core::number::Rational)> where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::params(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>) -> std::option::Option<&'this str> where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::row(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Instance<T>, a1: pacti_core::Role, a2: usize) -> std::option::Option<pacti_system::Origin> where T: pacti_core::theory::Theory { <pacti_system::Instance<T>>::origin(a0, a1, a2) } };
const _: () = { fn needs<T>() where T: pacti_core::theory::Theory, pacti_system::Instance<T>: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug {  } fn f<T>() where T: pacti_core::theory::Theory { needs::<T>() } };
const _: () = { fn needs<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory, pacti_system::Instance<T>: std::panic::UnwindSafe + std::panic::RefUnwindSafe {  } fn f<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory { needs::<T>() } };

use pacti_system::Netlist as _;
const _: () = { fn f<T>(it: pacti_system::Netlist<T>) where T: pacti_core::theory::Theory { match it { pacti_system::Netlist { .. } => {  } } } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>) -> std::string::String where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::to_dot(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>) -> std::string::String where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::to_mermaid(a0) } };
const _: () = { fn f<T>(a0: impl std::iter::IntoIterator<Item = pacti_system::Instance<T>>) -> pacti_system::Netlist<T> where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::new(a0) } };
const _: () = { fn f<T>(a0: pacti_system::Netlist<T>, a1: u32) -> pacti_system::Netlist<T> where T: pacti_core::theory::Theory, T: pacti_core::theory::Round { <pacti_system::Netlist<T>>::rounded(a0, a1) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>) -> &'this str where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::name(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>) -> &'this [pacti_system::Instance<T>] where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::parts(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>) -> &'this [pacti_core::Contract<T>] where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::contracts(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>) -> &'this [pacti_core::Var] where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::outputs(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>) -> std::vec::Vec<pacti_system::Wire> where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::wires(a0) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>, a1: &[pacti_core::Var], a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Derived<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::compose(a0, a1, a2) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>, a1: &pacti_core::Contract<T>, a2: &pacti_core::Budget) -> std::result::Result<pacti_core::Verification, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::verify(a0, a1, a2) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>, a1: &pacti_core::Contract<T>, a2: &pacti_core::Budget) -> std::result::Result<std::option::Option<pacti_core::Behaviour>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::stuck_input(a0, a1, a2) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>, a1: &pacti_core::Contract<T>, a2: &[pacti_core::Var], a3: &pacti_core::Budget) -> std::result::Result<pacti_core::Derived<T>, pacti_core::Failure> where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::quotient(a0, a1, a2, a3) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>, a1: &pacti_core::Cited, a2: std::option::Option<&pacti_system::Instance<T>>) -> std::option::Option<pacti_system::Origin> where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::origin(a0, a1, a2) } };
const _: () = { fn f<'this, T>(a0: &'this pacti_system::Netlist<T>, a1: pacti_core::Failure, a2: std::option::Option<&pacti_system::Instance<T>>) -> pacti_system::Error where T: pacti_core::theory::Theory { <pacti_system::Netlist<T>>::locate(a0, a1, a2) } };
const _: () = { fn needs<T>() where T: pacti_core::theory::Theory, pacti_system::Netlist<T>: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug {  } fn f<T>() where T: pacti_core::theory::Theory { needs::<T>() } };
const _: () = { fn needs<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory, pacti_system::Netlist<T>: std::panic::UnwindSafe + std::panic::RefUnwindSafe {  } fn f<T>() where <T as pacti_core::theory::Theory>::Term: std::panic::RefUnwindSafe, T: pacti_core::theory::Theory { needs::<T>() } };

use pacti_system::Wire as _;
const _: () = { fn f(it: pacti_system::Wire) { match it { pacti_system::Wire { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Wire) -> &'this pacti_core::Var { <pacti_system::Wire>::var(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Wire) -> std::option::Option<usize> { <pacti_system::Wire>::driver(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Wire) -> &'this [usize] { <pacti_system::Wire>::readers(a0) } };
const _: () = { fn needs() where pacti_system::Wire: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti_system::canonical_order as _;
const _: () = { fn f<T>(a0: &[pacti_core::Contract<T>]) -> std::vec::Vec<usize> where T: pacti_core::theory::Theory { pacti_system::canonical_order::<T>(a0) } };

use pacti_system::Origin as _;
const _: () = { fn f(it: pacti_system::Origin) { match it { pacti_system::Origin { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> &'this str { <pacti_system::Origin>::path(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> std::option::Option<&'this str> { <pacti_system::Origin>::row(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> std::option::Option<&'this str> { <pacti_system::Origin>::source(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> &'this str { <pacti_system::Origin>::definition(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> std::option::Option<&'this pacti_system::Place> { <pacti_system::Origin>::place(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> std::option::Option<&'this str> { <pacti_system::Origin>::written(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> std::option::Option<&'this str> { <pacti_system::Origin>::id(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> std::option::Option<&'this str> { <pacti_system::Origin>::rationale(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> std::option::Option<&'this str> { <pacti_system::Origin>::indices(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Origin) -> &'this [(pacti_core::Var, pacti_core::Var)] { <pacti_system::Origin>::ports(a0) } };
const _: () = { fn needs() where pacti_system::Origin: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti_system::round_numbers as _;
const _: () = { fn f(a0: &str, a1: u32) -> std::borrow::Cow<'_, str> { pacti_system::round_numbers(a0, a1) } };

use pacti_system::Place as _;
const _: () = { fn f(it: pacti_system::Place) { match it { pacti_system::Place { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Place) -> &'this std::path::Path { <pacti_system::Place>::file(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Place) -> usize { <pacti_system::Place>::line(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Place) -> usize { <pacti_system::Place>::column(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Place) -> &'this str { <pacti_system::Place>::source_line(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Place) -> std::ops::Range<usize> { <pacti_system::Place>::span(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_system::Place) -> std::string::String { <pacti_system::Place>::excerpt(a0) } };
const _: () = { fn needs() where pacti_system::Place: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };

use pacti_system::Library as _;
const _: () = { fn f<'d, T>(it: pacti_system::Library<'d, T>) where T: pacti_core::theory::Theory { match it { pacti_system::Library { .. } => {  } } } };
const _: () = { fn f<'d, T>(a0: &'d pacti_system::Design, a1: &pacti_core::Budget) -> pacti_system::Library<'d, T> where T: pacti_core::theory::Theory { <pacti_system::Library<'d, T>>::new(a0, a1) } };
const _: () = { fn f<'d, T>(a0: pacti_system::Library<'d, T>) -> pacti_system::Library<'d, T> where T: pacti_core::theory::Theory, T: pacti_core::theory::Logic { <pacti_system::Library<'d, T>>::with_logic(a0) } };
const _: () = { fn f<'d, 'this, T>(a0: &'this mut pacti_system::Library<'d, T>, a1: &str) -> std::result::Result<pacti_system::Instance<T>, pacti_system::Error> where T: pacti_core::theory::Theory { <pacti_system::Library<'d, T>>::contract(a0, a1) } };
const _: () = { fn f<'d, 'this, T>(a0: &'this mut pacti_system::Library<'d, T>, a1: &pacti_system::Part) -> std::result::Result<pacti_system::Instance<T>, pacti_system::Error> where T: pacti_core::theory::Theory { <pacti_system::Library<'d, T>>::instance(a0, a1) } };
const _: () = { fn f<'d, 'this, T>(a0: &'this mut pacti_system::Library<'d, T>, a1: &str) -> std::result::Result<pacti_system::Netlist<T>, pacti_system::Error> where T: pacti_core::theory::Theory { <pacti_system::Library<'d, T>>::netlist(a0, a1) } };
const _: () = { fn f<'d, 'this, T>(a0: &'this mut pacti_system::Library<'d, T>, a1: &str) -> std::result::Result<pacti_system::Netlist<T>, pacti_system::Error> where T: pacti_core::theory::Theory { <pacti_system::Library<'d, T>>::netlist_with_hole(a0, a1) } };
const _: () = { fn f<'d, 'this, T>(a0: &'this mut pacti_system::Library<'d, T>, a1: &str) -> std::result::Result<std::option::Option<pacti_system::Instance<T>>, pacti_system::Error> where T: pacti_core::theory::Theory { <pacti_system::Library<'d, T>>::specification(a0, a1) } };
const _: () = { fn needs<'d, T>() where T: pacti_core::theory::Theory, pacti_system::Library<'d, T>: std::marker::Send + std::marker::Unpin {  } fn f<'d, T>() where T: pacti_core::theory::Theory { needs::<T>() } };

use pacti_system::Files as _;
const _: () = { fn f<'this, This>(a0: &'this This, a1: &std::path::Path) -> std::io::Result<std::vec::Vec<u8>> where This: pacti_system::Files { <This as pacti_system::Files>::read(a0, a1) } };
const _: () = { fn f<'this, This>(a0: &'this This, a1: &std::path::Path) -> std::path::PathBuf where This: pacti_system::Files { <This as pacti_system::Files>::identity(a0, a1) } };
const _: () = { fn f<'this, This>(a0: &'this This, a1: &std::path::Path) -> bool where This: pacti_system::Files { <This as pacti_system::Files>::is_special(a0, a1) } };
const _: () = { fn f(it: &dyn pacti_system::Files) {  } };
const _: () = { struct Own<Any>(Any); impl<Any> pacti_system::Files for Own<Any> where Self:  { fn read(self: &Self, a1: &std::path::Path) -> std::io::Result<std::vec::Vec<u8>> { loop {} } } };
const _: () = { struct Own<Any>(Any); impl<Any> pacti_system::Files for Own<Any> where Self:  { fn read(self: &Self, a1: &std::path::Path) -> std::io::Result<std::vec::Vec<u8>> { loop {} } fn identity(self: &Self, a1: &std::path::Path) -> std::path::PathBuf { loop {} } fn is_special(self: &Self, a1: &std::path::Path) -> bool { loop {} } } };

use pacti_system::Reader as _;
const _: () = { fn f(it: pacti_system::Reader) { match it { pacti_system::Reader { .. } => {  } } } };
const _: () = { fn f() -> pacti_system::Reader { <pacti_system::Reader>::new() } };
const _: () = { fn f(a0: pacti_system::Reader, a1: bool) -> pacti_system::Reader { <pacti_system::Reader>::with_exact(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Reader, a1: impl std::convert::Into<std::option::Option<u32>>) -> pacti_system::Reader { <pacti_system::Reader>::with_round(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Reader, a1: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<pacti_system::Design, pacti_system::Error> { <pacti_system::Reader>::open(a0, a1) } };
const _: () = { fn f(a0: pacti_system::Reader, a1: &(dyn pacti_system::Files), a2: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<pacti_system::Design, pacti_system::Error> { <pacti_system::Reader>::open_in(a0, a1, a2) } };
const _: () = { fn f(a0: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<std::string::String, pacti_system::Error> { <pacti_system::Reader>::text(a0) } };
const _: () = { fn f(a0: pacti_system::Reader, a1: &str, a2: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<pacti_system::Design, pacti_system::Error> { <pacti_system::Reader>::parse(a0, a1, a2) } };
const _: () = { fn needs() where pacti_system::Reader: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::default::Default {  } fn f() { needs() } };

use pacti_recheck::Proved as _;
const _: () = { fn f(it: pacti_recheck::Proved) { match it { pacti_recheck::Proved { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_recheck::Proved) -> std::option::Option<&'this str> { <pacti_recheck::Proved>::name(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_recheck::Proved) -> usize { <pacti_recheck::Proved>::steps(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_recheck::Proved) -> usize { <pacti_recheck::Proved>::vacuous_steps(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_recheck::Proved) -> std::string::String { <pacti_recheck::Proved>::summary(a0) } };
const _: () = { fn needs() where pacti_recheck::Proved: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti_recheck::Rejection as _;
const _: () = { fn f(it: pacti_recheck::Rejection) { match it { pacti_recheck::Rejection { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti_recheck::Rejection) -> std::option::Option<&'this str> { <pacti_recheck::Rejection>::name(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti_recheck::Rejection) -> bool { <pacti_recheck::Rejection>::is_unreadable(a0) } };
const _: () = { fn needs() where pacti_recheck::Rejection: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display + std::error::Error {  } fn f() { needs() } };

use pacti_recheck::recheck as _;
const _: () = { fn f(a0: &str) -> impl std::iter::Iterator<Item = std::result::Result<pacti_recheck::Proved, pacti_recheck::Rejection>> { pacti_recheck::recheck(a0) } };

use pacti::Integer as _;
const _: () = { fn f(it: pacti::Integer) -> pacti_core::number::Integer { it } };

use pacti::NumberError as _;
const _: () = { fn f(it: pacti::NumberError) -> pacti_core::number::NumberError { it } };

use pacti::Behaviour as _;
const _: () = { fn f(it: pacti::Behaviour) -> pacti_core::Behaviour { it } };

use pacti::Budget as _;
const _: () = { fn f(it: pacti::Budget) -> pacti_core::Budget { it } };

use pacti::Modes as _;
const _: () = { fn f(it: pacti::Modes) -> pacti_core::Modes { it } };

use pacti::ModesError as _;
const _: () = { fn f(it: pacti::ModesError) -> pacti_core::ModesError { it } };

use pacti::Rational as _;
const _: () = { fn f(it: pacti::Rational) -> pacti_core::number::Rational { it } };

use pacti::Role as _;
const _: () = { fn f(it: pacti::Role) -> pacti_core::Role { it } };

use pacti::Sort as _;
const _: () = { fn f(it: pacti::Sort) -> pacti_core::Sort { it } };

use pacti::Undecided as _;
const _: () = { fn f(it: pacti::Undecided) -> pacti_core::Undecided { it } };

use pacti::Unit as _;
const _: () = { fn f(it: pacti::Unit) -> pacti_core::Unit { it } };

use pacti::UnitError as _;
const _: () = { fn f(it: pacti::UnitError) -> pacti_core::UnitError { it } };

use pacti::Value as _;
const _: () = { fn f(it: pacti::Value) -> pacti_core::Value { it } };

use pacti::ValueError as _;
const _: () = { fn f(it: pacti::ValueError) -> pacti_core::ValueError { it } };

use pacti::Var as _;
const _: () = { fn f(it: pacti::Var) -> pacti_core::Var { it } };

use pacti::WorstCase as _;
const _: () = { fn f(it: pacti::WorstCase) { match it { pacti::WorstCase::Attained => {} pacti::WorstCase::Approached(f0) => { let _: pacti_core::number::Rational = f0; } pacti::WorstCase::Unbounded => {} pacti::WorstCase::Unknown => {} _ => {} } } };
const _: () = { fn f<'this>(a0: &'this pacti::WorstCase) -> &'static str { <pacti::WorstCase>::name(a0) } };
const _: () = { fn needs() where pacti::WorstCase: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::Proved as _;
const _: () = { fn f(it: pacti::Proved) -> pacti_recheck::Proved { it } };

use pacti::Rejection as _;
const _: () = { fn f(it: pacti::Rejection) -> pacti_recheck::Rejection { it } };

use pacti::recheck as _;
const _: () = { fn f(a0: &str) -> impl std::iter::Iterator<Item = std::result::Result<pacti_recheck::Proved, pacti_recheck::Rejection>> { pacti::recheck(a0) } };

use pacti::Component as _;
const _: () = { fn f(it: pacti::Component) -> pacti_system::Component { it } };

use pacti::Constraint as _;
const _: () = { fn f(it: pacti::Constraint) -> pacti_system::Constraint { it } };

use pacti::Definition as _;
const _: () = { fn f(it: pacti::Definition) -> pacti_system::Definition { it } };

use pacti::Operation as _;
const _: () = { fn f(it: pacti::Operation) -> pacti_system::Operation { it } };

use pacti::Part as _;
const _: () = { fn f(it: pacti::Part) -> pacti_system::Part { it } };

use pacti::Place as _;
const _: () = { fn f(it: pacti::Place) -> pacti_system::Place { it } };

use pacti::System as _;
const _: () = { fn f(it: pacti::System) -> pacti_system::System { it } };

use pacti::Contract as _;
const _: () = { fn f(it: pacti::Contract) { match it { pacti::Contract { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> bool { <pacti::Contract>::is_over_time(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> &'this [pacti_core::Var] { <pacti::Contract>::delayed(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> std::vec::Vec<(pacti_core::Var, std::string::String)> { <pacti::Contract>::definitions(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> std::option::Option<&'this str> { <pacti::Contract>::description(a0) } };
const _: () = { fn f(a0: pacti::Contract, a1: &str) -> pacti::Contract { <pacti::Contract>::with_description(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> [std::vec::Vec<pacti_system::Constraint>; 2] { <pacti::Contract>::constraints(a0) } };
const _: () = { fn f(a0: &[&str], a1: &[&str], a2: &[&str], a3: &[&str]) -> std::result::Result<pacti::Contract, pacti::Error> { <pacti::Contract>::parse(a0, a1, a2, a3) } };
const _: () = { fn f<S>(a0: &[pacti_core::Var], a1: &[pacti_core::Var], a2: &[S], a3: &[S]) -> std::result::Result<pacti::Contract, pacti::Error> where S: std::convert::AsRef<str> { <pacti::Contract>::parse_over::<S>(a0, a1, a2, a3) } };
const _: () = { fn f(a0: pacti::Contract, a1: &str) -> pacti::Contract { <pacti::Contract>::named(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> std::option::Option<&'this str> { <pacti::Contract>::name(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> std::vec::Vec<pacti::Remark> { <pacti::Contract>::warnings(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> std::vec::Vec<pacti::Remark> { <pacti::Contract>::remarks(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> pacti::Theory { <pacti::Contract>::theory(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: pacti::Theory) -> std::result::Result<pacti::Contract, pacti::Error> { <pacti::Contract>::in_theory(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> &'this [pacti_core::Var] { <pacti::Contract>::inputs(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> &'this [pacti_core::Var] { <pacti::Contract>::outputs(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> impl std::iter::Iterator<Item = &'this pacti_core::Var> + std::clone::Clone { <pacti::Contract>::vars(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> std::vec::Vec<std::string::String> { <pacti::Contract>::assumptions(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> std::vec::Vec<std::string::String> { <pacti::Contract>::guarantees(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &[(&str, &str)]) -> std::result::Result<pacti::Contract, pacti::Error> { <pacti::Contract>::rename(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti::Options) -> std::result::Result<(), pacti::Error> { <pacti::Contract>::check_consistent(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti::Options) -> std::result::Result<pacti::Contract, pacti::Error> { <pacti::Contract>::simplify(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti::Options) -> std::result::Result<std::option::Option<pacti_core::Behaviour>, pacti::Error> { <pacti::Contract>::stuck_input(a0, a1) } };
const _: () = { fn f(a0: &str) -> std::result::Result<pacti::Contract, pacti::Error> { <pacti::Contract>::from_smtlib(a0) } };
const _: () = { fn f(a0: &str) -> std::result::Result<(pacti::Contract, std::vec::Vec<pacti::Remark>), pacti::Error> { <pacti::Contract>::from_smtlib_with_remarks(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract) -> std::result::Result<std::string::String, pacti::Error> { <pacti::Contract>::to_smtlib(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti_core::Behaviour) -> std::result::Result<pacti::Verdict, pacti::Error> { <pacti::Contract>::check_behaviour(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti::Options) -> std::result::Result<pacti::Derived, pacti::Error> { <pacti::Contract>::round(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &[&str], a2: &pacti_core::Behaviour, a3: &pacti::Options) -> std::result::Result<std::vec::Vec<pacti::Remark>, pacti::Error> { <pacti::Contract>::bounds_warnings(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti::Objective<'_>, a2: &pacti::Options) -> std::result::Result<std::vec::Vec<pacti::Remark>, pacti::Error> { <pacti::Contract>::optimum_warnings(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti_core::Behaviour, a2: &pacti::Options) -> std::result::Result<std::vec::Vec<pacti_core::Behaviour>, pacti::Error> { <pacti::Contract>::whole_behaviours(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &[pacti::Bounds], a2: &pacti_core::Behaviour, a3: &pacti::Options) -> std::result::Result<pacti::Explanation, pacti::Error> { <pacti::Contract>::explain_bounds(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti::Objective<'_>, a2: &pacti::Optimum, a3: &pacti::Options) -> std::result::Result<pacti::Explanation, pacti::Error> { <pacti::Contract>::explain_optimum(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &[&str], a2: &pacti_core::Behaviour, a3: &pacti::Options) -> std::result::Result<std::vec::Vec<pacti::Bounds>, pacti::Error> { <pacti::Contract>::bounds(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &pacti::Objective<'_>, a2: &pacti::Options) -> std::result::Result<pacti::Optimum, pacti::Error> { <pacti::Contract>::optimize(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &str) -> std::result::Result<std::option::Option<pacti_core::Unit>, pacti::Error> { <pacti::Contract>::unit_of(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Contract, a1: &[&str], a2: usize, a3: &pacti::Options) -> std::result::Result<pacti::BoundsOverTime, pacti::Error> { <pacti::Contract>::bounds_over_time(a0, a1, a2, a3) } };
const _: () = { fn needs() where pacti::Contract: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Display + std::fmt::Debug {  } fn f() { needs() } };
const _: () = { fn needs() where pacti_system::Definition: std::convert::From<pacti::Contract> {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Item: std::convert::From<pacti::Contract> {  } fn f() { needs() } };

use pacti::solve as _;

use pacti::solve::Problem as _;
const _: () = { fn f(it: pacti::solve::Problem) { match it { pacti::solve::Problem { .. } => {  } } } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item = pacti::solve::Unknown>) -> pacti::solve::Problem { <pacti::solve::Problem>::new(a0) } };
const _: () = { fn f(a0: pacti::solve::Problem, a1: &str) -> pacti::solve::Problem { <pacti::solve::Problem>::maximize(a0, a1) } };
const _: () = { fn f(a0: pacti::solve::Problem, a1: &str) -> pacti::solve::Problem { <pacti::solve::Problem>::minimize(a0, a1) } };
const _: () = { fn f(a0: pacti::solve::Problem, a1: impl std::convert::Into<std::option::Option<std::num::NonZero<usize>>>) -> pacti::solve::Problem { <pacti::solve::Problem>::with_jobs(a0, a1) } };
const _: () = { fn needs() where pacti::solve::Problem: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug {  } fn f() { needs() } };

use pacti::solve::Unknown as _;
const _: () = { fn f(it: pacti::solve::Unknown) { match it { pacti::solve::Unknown { .. } => {  } } } };
const _: () = { fn f(a0: &str) -> pacti::solve::Unknown { <pacti::solve::Unknown>::new(a0) } };
const _: () = { fn f(a0: pacti::solve::Unknown, a1: impl std::fmt::Display) -> pacti::solve::Unknown { <pacti::solve::Unknown>::at_least(a0, a1) } };
const _: () = { fn f(a0: pacti::solve::Unknown, a1: impl std::fmt::Display) -> pacti::solve::Unknown { <pacti::solve::Unknown>::at_most(a0, a1) } };
const _: () = { fn f(a0: pacti::solve::Unknown) -> pacti::solve::Unknown { <pacti::solve::Unknown>::integer(a0) } };
const _: () = { fn needs() where pacti::solve::Unknown: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::solve::Cause as _;
const _: () = { fn f(it: pacti::solve::Cause) { match it { pacti::solve::Cause::Obligation(f0) => { let _: std::boxed::Box<pacti::Citation> = f0; } pacti::solve::Cause::Vacuous(f0) => { let _: std::option::Option<std::boxed::Box<pacti::Citation>> = f0; } pacti::solve::Cause::Range => {} pacti::solve::Cause::Error(f0) => { let _: pacti::Error = f0; } _ => {} } } };
const _: () = { fn f<'this>(a0: &'this pacti::solve::Cause) -> std::option::Option<&'this pacti::Citation> { <pacti::solve::Cause>::citation(a0) } };
const _: () = { fn needs() where pacti::solve::Cause: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::solve::Coverage as _;
const _: () = { fn f(it: pacti::solve::Coverage) { match it { pacti::solve::Coverage::Exact => {} pacti::solve::Coverage::Partial => {} pacti::solve::Coverage::Sampled => {} _ => {} } } };
const _: () = { fn f(a0: pacti::solve::Coverage) -> &'static str { <pacti::solve::Coverage>::name(a0) } };
const _: () = { fn needs() where pacti::solve::Coverage: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::solve::Edge as _;
const _: () = { fn f(it: pacti::solve::Edge) { match it { pacti::solve::Edge { term: f0, at: f1, beyond: f2, cause: f3, .. } => { let _: std::option::Option<pacti::TermText> = f0; let _: pacti_core::Behaviour = f1; let _: std::option::Option<pacti_core::Behaviour> = f2; let _: pacti::solve::Cause = f3; } } } };
const _: () = { fn needs() where pacti::solve::Edge: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::solve::Solution as _;
const _: () = { fn f(it: pacti::solve::Solution) { match it { pacti::solve::Solution { outcome: f0, coverage: f1, region: f2, edges: f3, trials: f4, optimum: f5, unit: f6, stopped: f7, remarks: f8, .. } => { let _: pacti::Outcome = f0; let _: pacti::solve::Coverage = f1; let _: std::option::Option<std::vec::Vec<pacti::TermText>> = f2; let _: std::vec::Vec<pacti::solve::Edge> = f3; let _: std::vec::Vec<pacti::solve::Trial> = f4; let _: std::option::Option<pacti::Optimum> = f5; let _: std::option::Option<pacti_core::Unit> = f6; let _: std::option::Option<pacti_core::Undecided> = f7; let _: std::vec::Vec<pacti::Remark> = f8; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::solve::Solution) -> impl std::iter::Iterator<Item = &'this pacti_core::Var> + std::clone::Clone { <pacti::solve::Solution>::unknowns(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::solve::Solution) -> impl std::iter::Iterator<Item = &'this pacti_core::Var> { <pacti::solve::Solution>::integers(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::solve::Solution, a1: &str, a2: &pacti_core::number::Rational) -> std::option::Option<&'this str> { <pacti::solve::Solution>::row(a0, a1, a2) } };
const _: () = { fn needs() where pacti::solve::Solution: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display + pacti::ToJson {  } fn f() { needs() } };

use pacti::solve::Trial as _;
const _: () = { fn f(it: pacti::solve::Trial) { match it { pacti::solve::Trial { at: f0, outcome: f1, region: f2, cause: f3, .. } => { let _: pacti_core::Behaviour = f0; let _: pacti::Outcome = f1; let _: std::option::Option<std::vec::Vec<pacti::TermText>> = f2; let _: std::option::Option<pacti::solve::Cause> = f3; } } } };
const _: () = { fn needs() where pacti::solve::Trial: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Check as _;
const _: () = { fn f(it: pacti::Check) { match it { pacti::Check { name: f0, description: f1, place: f2, is_system: f3, refines: f4, violation: f5, error: f6, margins: f7, compliance: f8, invariant: f9, remarks: f10, explanation: f11, certificate: f12, .. } => { let _: std::string::String = f0; let _: std::option::Option<std::string::String> = f1; let _: std::option::Option<pacti_system::Place> = f2; let _: bool = f3; let _: std::option::Option<std::string::String> = f4; let _: std::option::Option<pacti::Violation> = f5; let _: std::option::Option<pacti::Error> = f6; let _: std::vec::Vec<pacti::Margin> = f7; let _: std::vec::Vec<pacti::Obligation> = f8; let _: std::option::Option<pacti::Invariant> = f9; let _: std::vec::Vec<pacti::Remark> = f10; let _: std::option::Option<pacti::Explanation> = f11; let _: std::option::Option<pacti::Certificate> = f12; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Check) -> pacti::Outcome { <pacti::Check>::outcome(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Check) -> &'static str { <pacti::Check>::kind(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Check) -> std::string::String { <pacti::Check>::summary(a0) } };
const _: () = { fn needs() where pacti::Check: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Design as _;
const _: () = { fn f(it: pacti::Design) { match it { pacti::Design { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &pacti::Options) -> std::result::Result<pacti::Report, pacti::Error> { <pacti::Design>::check(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &str, a2: &pacti::Options) -> std::result::Result<pacti::Report, pacti::Error> { <pacti::Design>::check_one(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design) -> std::vec::Vec<pacti::Remark> { <pacti::Design>::remarks(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &[&str]) -> std::result::Result<std::vec::Vec<pacti::Remark>, pacti::Error> { <pacti::Design>::warnings(a0, a1) } };
const _: () = { fn f() -> pacti::Design { <pacti::Design>::new() } };
const _: () = { fn f<'this>(a0: &'this mut pacti::Design, a1: &str, a2: impl std::convert::Into<pacti_system::Definition>) -> std::result::Result<&'this mut pacti::Design, pacti::Error> { <pacti::Design>::define(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this mut pacti::Design, a1: &str, a2: impl std::fmt::Display) -> &'this mut pacti::Design { <pacti::Design>::param(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this mut pacti::Design, a1: &str, a2: impl std::fmt::Display) -> &'this mut pacti::Design { <pacti::Design>::define_unit(a0, a1, a2) } };
const _: () = { fn f<'this, H, C>(a0: &'this mut pacti::Design, a1: &str, a2: impl std::iter::IntoIterator<Item = (H, C)>) -> std::result::Result<&'this mut pacti::Design, pacti::Error> where H: std::convert::AsRef<str>, C: std::iter::IntoIterator<Item: std::string::ToString> { <pacti::Design>::set_table::<H, C>(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this mut pacti::Design, a1: &str, a2: impl std::fmt::Display) -> std::result::Result<&'this mut pacti::Design, pacti::Error> { <pacti::Design>::set(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design) -> impl std::iter::Iterator<Item = &'this str> { <pacti::Design>::all_names(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &str) -> std::option::Option<&'this str> { <pacti::Design>::description(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design) -> std::vec::Vec<&'this str> { <pacti::Design>::contract_names(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design) -> std::vec::Vec<&'this str> { <pacti::Design>::system_names(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &str, a2: &pacti::Options) -> std::result::Result<pacti::Contract, pacti::Error> { <pacti::Design>::contract(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &pacti_system::Part, a2: &pacti::Options) -> std::result::Result<pacti::Contract, pacti::Error> { <pacti::Design>::instance(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &str) -> std::result::Result<pacti::Netlist, pacti::Error> { <pacti::Design>::system(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &[&str], a2: &pacti::Options) -> std::result::Result<std::vec::Vec<pacti::Item>, pacti::Error> { <pacti::Design>::items(a0, a1, a2) } };
const _: () = { fn f(a0: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<pacti::Design, pacti::Error> { <pacti::Design>::open(a0) } };
const _: () = { fn f(a0: impl std::convert::AsRef<std::path::Path>, a1: &pacti::ReadOptions) -> std::result::Result<pacti::Design, pacti::Error> { <pacti::Design>::open_with(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design) -> &'this [std::path::PathBuf] { <pacti::Design>::included_files(a0) } };
const _: () = { fn f(a0: &str, a1: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<pacti::Design, pacti::Error> { <pacti::Design>::parse(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: pacti::FileFormat, a2: &pacti::Options) -> std::result::Result<std::string::String, pacti::Error> { <pacti::Design>::write(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Design, a1: &str, a2: std::option::Option<&str>, a3: &pacti::Options) -> std::result::Result<pacti::HtmlReport, pacti::Error> { <pacti::Design>::html_report(a0, a1, a2, a3) } };
const _: () = { fn needs() where pacti::Design: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti::Item as _;
const _: () = { fn f(it: pacti::Item) { match it { pacti::Item::Contract(f0) => { let _: pacti::Contract = f0; } pacti::Item::System(f0) => { let _: pacti::Netlist = f0; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Item) -> bool { <pacti::Item>::is_over_time(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Item, a1: &[&str], a2: usize, a3: &pacti::Options) -> std::result::Result<pacti::BoundsOverTime, pacti::Error> { <pacti::Item>::bounds_over_time(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Item) -> &'this str { <pacti::Item>::name(a0) } };
const _: () = { fn needs() where pacti::Item: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone + std::convert::From<pacti::Contract> + std::convert::From<pacti::Netlist> {  } fn f() { needs() } };

use pacti::Netlist as _;
const _: () = { fn f(it: pacti::Netlist) { match it { pacti::Netlist { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist) -> &'this str { <pacti::Netlist>::name(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &[&str], a2: &pacti::Options) -> std::result::Result<pacti::Derived, pacti::Error> { <pacti::Netlist>::compose(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::Options) -> std::result::Result<pacti::Contract, pacti::Error> { <pacti::Netlist>::to_contract(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::Contract, a2: &pacti::Options) -> std::result::Result<pacti::Verdict, pacti::Error> { <pacti::Netlist>::verify(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::Contract, a2: &[&str], a3: &pacti::Options) -> std::result::Result<pacti::Derived, pacti::Error> { <pacti::Netlist>::quotient(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::Options) -> std::result::Result<std::string::String, pacti::Error> { <pacti::Netlist>::to_dot(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::Options) -> std::result::Result<std::string::String, pacti::Error> { <pacti::Netlist>::to_mermaid(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &[&str], a2: &pacti_core::Behaviour, a3: &pacti::Options) -> std::result::Result<std::vec::Vec<pacti::Bounds>, pacti::Error> { <pacti::Netlist>::bounds(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &[&str], a2: usize, a3: &pacti::Options) -> std::result::Result<pacti::BoundsOverTime, pacti::Error> { <pacti::Netlist>::bounds_over_time(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::Objective<'_>, a2: &pacti::Options) -> std::result::Result<pacti::Optimum, pacti::Error> { <pacti::Netlist>::optimize(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &str, a2: &pacti::Options) -> std::result::Result<std::option::Option<pacti_core::Unit>, pacti::Error> { <pacti::Netlist>::unit_of(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &[pacti::Bounds], a2: &pacti_core::Behaviour, a3: &pacti::Options) -> std::result::Result<pacti::Explanation, pacti::Error> { <pacti::Netlist>::explain_bounds(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::Objective<'_>, a2: &pacti::Optimum, a3: &pacti::Options) -> std::result::Result<pacti::Explanation, pacti::Error> { <pacti::Netlist>::explain_optimum(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &[&str], a2: &pacti_core::Behaviour, a3: &pacti::Options) -> std::result::Result<std::vec::Vec<pacti::Remark>, pacti::Error> { <pacti::Netlist>::bounds_warnings(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::Objective<'_>, a2: &pacti::Options) -> std::result::Result<std::vec::Vec<pacti::Remark>, pacti::Error> { <pacti::Netlist>::optimum_warnings(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist, a1: &pacti::solve::Problem, a2: &pacti::Options) -> std::result::Result<pacti::solve::Solution, pacti::Error> { <pacti::Netlist>::solve(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this pacti::Netlist) -> bool { <pacti::Netlist>::is_over_time(a0) } };
const _: () = { fn needs() where pacti::Netlist: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Item: std::convert::From<pacti::Netlist> {  } fn f() { needs() } };

use pacti::Outcome as _;
const _: () = { fn f(it: pacti::Outcome) { match it { pacti::Outcome::Pass => {} pacti::Outcome::Fail => {} pacti::Outcome::Undecided => {} } } };
const _: () = { fn f(a0: pacti::Outcome) -> &'static str { <pacti::Outcome>::name(a0) } };
const _: () = { fn needs() where pacti::Outcome: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::Report as _;
const _: () = { fn f(it: pacti::Report) { match it { pacti::Report { checks: f0, .. } => { let _: std::vec::Vec<pacti::Check> = f0; } } } };
const _: () = { fn f(a0: pacti::Report) -> pacti::Report { <pacti::Report>::strict(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Report, a1: pacti::Outcome) -> usize { <pacti::Report>::count(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Report) -> bool { <pacti::Report>::passed(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Report) -> std::string::String { <pacti::Report>::to_csv(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Report) -> std::string::String { <pacti::Report>::to_markdown(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Report) -> std::string::String { <pacti::Report>::to_junit(a0) } };
const _: () = { fn needs() where pacti::Report: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default + pacti::ToJson {  } fn f() { needs() } };

use pacti::FileFormat as _;
const _: () = { fn f(it: pacti::FileFormat) { match it { pacti::FileFormat::Toml => {} pacti::FileFormat::DesignJson => {} pacti::FileFormat::PythonPacti => {} pacti::FileFormat::SmtLib => {} _ => {} } } };
const _: () = { fn needs() where pacti::FileFormat: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::ReadOptions as _;
const _: () = { fn f(it: pacti::ReadOptions) { match it { pacti::ReadOptions { .. } => {  } } } };
const _: () = { fn f(a0: pacti::ReadOptions, a1: bool) -> pacti::ReadOptions { <pacti::ReadOptions>::with_exact(a0, a1) } };
const _: () = { fn f(a0: pacti::ReadOptions, a1: impl std::convert::Into<std::option::Option<u32>>) -> pacti::ReadOptions { <pacti::ReadOptions>::with_round(a0, a1) } };
const _: () = { fn needs() where pacti::ReadOptions: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti::ToJson as _;
const _: () = { fn f<'this, This>(a0: &'this This) -> std::string::String where This: pacti::ToJson { <This as pacti::ToJson>::to_json(a0) } };
const _: () = { fn f(it: &dyn pacti::ToJson) {  } };
const _: () = { struct Own<Any>(Any); impl<Any> pacti::ToJson for Own<Any> where Self:  { fn to_json(self: &Self) -> std::string::String { loop {} } } };
const _: () = { fn needs() where [std::result::Result<pacti_recheck::Proved, pacti_recheck::Rejection>]: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Certificate: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::solve::Solution: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Error: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Derived: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Verdict: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Optimum: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where [pacti::Bounds]: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::BoundsOverTime: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Report: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Explanation: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs<'any, A>() where A: pacti::ToJson, A: ?std::marker::Sized, A: 'any, (&'any A, std::option::Option<&'any pacti::Explanation>): pacti::ToJson {  } fn f<'any, A>() where A: pacti::ToJson, A: ?std::marker::Sized, A: 'any { needs::<A>() } };
const _: () = { fn needs() where pacti::diff::Diff: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::monitor::Event: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::monitor::Summary: pacti::ToJson {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::testing::TestReport: pacti::ToJson {  } fn f() { needs() } };

use pacti::decode_stream as _;
const _: () = { fn f<'a>(a0: impl std::io::Read + std::marker::Send + 'a) -> std::io::Result<std::boxed::Box<dyn std::io::Read + std::marker::Send + 'a>> { pacti::decode_stream(a0) } };

use pacti::write_contracts as _;
const _: () = { fn f(a0: &[pacti::Contract], a1: pacti::FileFormat, a2: &pacti::Options) -> std::result::Result<std::string::String, pacti::Error> { pacti::write_contracts(a0, a1, a2) } };

use pacti::Advice as _;
const _: () = { fn f(it: pacti::Advice) { match it { pacti::Advice::MoreTime => {} pacti::Advice::MoreWork => {} pacti::Advice::RoundInput => {} pacti::Advice::AllowTolerance => {} pacti::Advice::UseUnion => {} pacti::Advice::BuildWith(f0) => { let _: pacti::Theory = f0; } pacti::Advice::ReadData => {} pacti::Advice::NameColumn => {} pacti::Advice::NameDecimalMark => {} _ => {} } } };
const _: () = { fn needs() where pacti::Advice: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {  } fn f() { needs() } };

use pacti::Choice as _;
const _: () = { fn f(it: pacti::Choice) { match it { pacti::Choice { goal: f0, taken: f1, passed_over: f2, .. } => { let _: pacti::Citation = f0; let _: pacti::TermText = f1; let _: std::vec::Vec<pacti::TermText> = f2; } } } };
const _: () = { fn needs() where pacti::Choice: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Citation as _;
const _: () = { fn f(it: pacti::Citation) { match it { pacti::Citation { part: f0, source: f1, row: f2, role: f3, term: f4, written: f5, id: f6, rationale: f7, indices: f8, place: f9, .. } => { let _: std::string::String = f0; let _: std::option::Option<std::string::String> = f1; let _: std::option::Option<std::string::String> = f2; let _: pacti_core::Role = f3; let _: pacti::TermText = f4; let _: std::option::Option<std::string::String> = f5; let _: std::option::Option<std::string::String> = f6; let _: std::option::Option<std::string::String> = f7; let _: std::option::Option<std::string::String> = f8; let _: std::option::Option<pacti_system::Place> = f9; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Citation) -> std::option::Option<&'this pacti_core::Unit> { <pacti::Citation>::unit(a0) } };
const _: () = { fn needs() where pacti::Citation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Display + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Conflict as _;
const _: () = { fn f(it: pacti::Conflict) { match it { pacti::Conflict { terms: f0, behaviour: f1, excess: f2, .. } => { let _: std::vec::Vec<pacti::Citation> = f0; let _: pacti_core::Behaviour = f1; let _: std::option::Option<pacti::Excess> = f2; } } } };
const _: () = { fn needs() where pacti::Conflict: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Display + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Diagnostic as _;
const _: () = { fn f(it: pacti::Diagnostic) { match it { pacti::Diagnostic { message: f0, place: f1, excerpt: f2, related: f3, help: f4, is_syntax: f5, .. } => { let _: std::string::String = f0; let _: std::option::Option<pacti_system::Place> = f1; let _: std::option::Option<(std::string::String, std::ops::Range<usize>)> = f2; let _: std::vec::Vec<(std::string::String, std::option::Option<pacti_system::Place>)> = f3; let _: std::option::Option<std::string::String> = f4; let _: bool = f5; } } } };
const _: () = { fn needs() where pacti::Diagnostic: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Display + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };
const _: () = { fn needs() where pacti::Error: std::convert::From<pacti::Diagnostic> {  } fn f() { needs() } };

use pacti::Error as _;
const _: () = { fn f(it: pacti::Error) { match it { pacti::Error::Invalid(f0) => { let _: std::boxed::Box<pacti::Diagnostic> = f0; } pacti::Error::Interface(f0) => { let _: std::boxed::Box<pacti::Mismatch> = f0; } pacti::Error::Wiring(f0) => { let _: std::boxed::Box<pacti::Diagnostic> = f0; } pacti::Error::Unmet(f0) => { let _: std::boxed::Box<pacti::Violation> = f0; } pacti::Error::Conflict(f0) => { let _: std::boxed::Box<pacti::Conflict> = f0; } pacti::Error::NoWholePoint(f0) => { let _: std::vec::Vec<pacti_core::Var> = f0; } pacti::Error::Circular(f0) => { let _: std::vec::Vec<(pacti::Citation, pacti_core::Var)> = f0; } pacti::Error::Undecided(f0) => { let _: pacti_core::Undecided = f0; } _ => {} } } };
const _: () = { fn f(a0: impl std::convert::Into<std::string::String>) -> pacti::Error { <pacti::Error>::invalid(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Error) -> &'this [pacti::Error] { <pacti::Error>::all(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Error) -> pacti::ErrorKind { <pacti::Error>::kind(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Error) -> std::option::Option<pacti::Advice> { <pacti::Error>::advice(a0) } };
const _: () = { fn needs() where pacti::Error: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::convert::From<pacti_system::Error> + pacti::ToJson + std::fmt::Display + std::fmt::Debug + std::clone::Clone + std::convert::From<pacti::Diagnostic> + std::convert::From<pacti_core::Undecided> + std::error::Error {  } fn f() { needs() } };

use pacti::ErrorKind as _;
const _: () = { fn f(it: pacti::ErrorKind) { match it { pacti::ErrorKind::Invalid => {} pacti::ErrorKind::Interface => {} pacti::ErrorKind::Unmet => {} pacti::ErrorKind::Conflict => {} pacti::ErrorKind::Circular => {} pacti::ErrorKind::Undecided => {} _ => {} } } };
const _: () = { fn f(a0: pacti::ErrorKind) -> &'static str { <pacti::ErrorKind>::name(a0) } };
const _: () = { fn needs() where pacti::ErrorKind: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash {  } fn f() { needs() } };

use pacti::Excess as _;
const _: () = { fn f(it: pacti::Excess) { match it { pacti::Excess { amount: f0, unit: f1, is_tiny: f2, worst_case: f3, .. } => { let _: pacti_core::number::Rational = f0; let _: std::option::Option<pacti_core::Unit> = f1; let _: bool = f2; let _: std::option::Option<pacti::WorstCase> = f3; } } } };
const _: () = { fn needs() where pacti::Excess: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Explanation as _;
const _: () = { fn f(it: pacti::Explanation) { match it { pacti::Explanation { reasons: f0, choices: f1, unused: f2, systems: f3, .. } => { let _: std::vec::Vec<pacti::Reason> = f0; let _: std::vec::Vec<pacti::Choice> = f1; let _: std::vec::Vec<pacti::Fact> = f2; let _: std::vec::Vec<(std::string::String, std::sync::Arc<pacti::Explanation>)> = f3; } } } };
const _: () = { fn needs() where pacti::Explanation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti::ToJson + std::fmt::Display + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti::Fact as _;
const _: () = { fn f(it: pacti::Fact) { match it { pacti::Fact::Source(f0) => { let _: std::sync::Arc<pacti::Citation> = f0; } pacti::Fact::Result { role: f0, index: f1, term: f2, .. } => { let _: pacti_core::Role = f0; let _: usize = f1; let _: pacti::TermText = f2; } pacti::Fact::Unrounded { role: f0, term: f1, .. } => { let _: pacti_core::Role = f0; let _: pacti::TermText = f1; } pacti::Fact::Bound(f0) => { let _: pacti::TermText = f0; } pacti::Fact::Invariant(f0) => { let _: pacti::TermText = f0; } pacti::Fact::Definition { part: f0, term: f1, .. } => { let _: std::option::Option<std::string::String> = f0; let _: pacti::TermText = f1; } pacti::Fact::Earlier { fact: f0, steps_ago: f1, .. } => { let _: std::boxed::Box<pacti::Fact> = f0; let _: std::vec::Vec<usize> = f1; } _ => {} } } };
const _: () = { fn f<'this>(a0: &'this pacti::Fact) -> &'this pacti::TermText { <pacti::Fact>::term(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Fact) -> std::option::Option<&'this pacti::Citation> { <pacti::Fact>::source(a0) } };
const _: () = { fn needs() where pacti::Fact: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Display + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Mismatch as _;
const _: () = { fn f(it: pacti::Mismatch) { match it { pacti::Mismatch { variable: f0, parts: f1, .. } => { let _: pacti_core::Var = f0; let _: std::vec::Vec<(std::string::String, std::option::Option<pacti_system::Place>)> = f1; } } } };
const _: () = { fn needs() where pacti::Mismatch: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Display + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Obligation as _;
const _: () = { fn f(it: pacti::Obligation) { match it { pacti::Obligation { part: f0, source: f1, row: f2, role: f3, id: f4, rationale: f5, written: f6, indices: f7, place: f8, outcome: f9, margin: f10, unit: f11, relative: f12, is_loose: f13, is_unbounded: f14, is_conditional: f15, is_vacuous: f16, .. } => { let _: std::string::String = f0; let _: std::option::Option<std::string::String> = f1; let _: std::option::Option<std::string::String> = f2; let _: pacti_core::Role = f3; let _: std::option::Option<std::string::String> = f4; let _: std::option::Option<std::string::String> = f5; let _: std::string::String = f6; let _: std::option::Option<std::string::String> = f7; let _: std::option::Option<pacti_system::Place> = f8; let _: pacti::Outcome = f9; let _: std::option::Option<pacti_core::number::Rational> = f10; let _: std::option::Option<pacti_core::Unit> = f11; let _: std::option::Option<pacti_core::number::Rational> = f12; let _: bool = f13; let _: bool = f14; let _: bool = f15; let _: bool = f16; } } } };
const _: () = { fn needs() where pacti::Obligation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::Options as _;
const _: () = { fn f(it: pacti::Options) { match it { pacti::Options { .. } => {  } } } };
const _: () = { fn f(a0: pacti::Options, a1: impl std::convert::Into<std::option::Option<pacti::Theory>>) -> pacti::Options { <pacti::Options>::with_theory(a0, a1) } };
const _: () = { fn f(a0: pacti::Options, a1: pacti_core::Budget) -> pacti::Options { <pacti::Options>::with_budget(a0, a1) } };
const _: () = { fn f(a0: pacti::Options, a1: impl std::convert::Into<std::option::Option<u32>>) -> pacti::Options { <pacti::Options>::with_digits(a0, a1) } };
const _: () = { fn f(a0: pacti::Options, a1: impl std::convert::Into<std::option::Option<u32>>) -> pacti::Options { <pacti::Options>::with_window(a0, a1) } };
const _: () = { fn f(a0: pacti::Options, a1: bool) -> pacti::Options { <pacti::Options>::with_implementability(a0, a1) } };
const _: () = { fn f(a0: pacti::Options, a1: bool) -> pacti::Options { <pacti::Options>::with_explain(a0, a1) } };
const _: () = { fn f(a0: pacti::Options, a1: bool) -> pacti::Options { <pacti::Options>::with_certificate(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::Options) -> &'this pacti_core::Budget { <pacti::Options>::budget(a0) } };
const _: () = { fn needs() where pacti::Options: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti::Reason as _;
const _: () = { fn f(it: pacti::Reason) { match it { pacti::Reason { conclusion: f0, secures: f1, premises: f2, is_vacuous: f3, is_unpruned: f4, step: f5, .. } => { let _: pacti::Fact = f0; let _: std::option::Option<pacti::Fact> = f1; let _: std::vec::Vec<pacti::Fact> = f2; let _: bool = f3; let _: bool = f4; let _: std::option::Option<usize> = f5; } } } };
const _: () = { fn needs() where pacti::Reason: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Display + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Remark as _;
const _: () = { fn f(it: pacti::Remark) { match it { pacti::Remark::Unimplementable { contract: f0, behaviour: f1, trace: f2, .. } => { let _: std::option::Option<std::string::String> = f0; let _: pacti_core::Behaviour = f1; let _: std::vec::Vec<pacti_core::Behaviour> = f2; } pacti::Remark::Vacuous { behaviour: f0, trace: f1, .. } => { let _: pacti_core::Behaviour = f0; let _: std::vec::Vec<pacti_core::Behaviour> = f1; } pacti::Remark::DeadPremise { guarantee: f0, .. } => { let _: std::boxed::Box<pacti::Obligation> = f0; } pacti::Remark::NoEnvironment { specification: f0, .. } => { let _: std::string::String = f0; } pacti::Remark::Interfaces { only: f0, .. } => { let _: [(std::string::String, std::vec::Vec<pacti_core::Var>); 2] = f0; } pacti::Remark::Unexposed { system: f0, wires: f1, .. } => { let _: std::string::String = f0; let _: std::vec::Vec<pacti_core::Var> = f1; } pacti::Remark::Unchecked { contract: f0, reason: f1, .. } => { let _: std::option::Option<std::string::String> = f0; let _: pacti_core::Undecided = f1; } pacti::Remark::Suspect { message: f0, place: f1, .. } => { let _: std::string::String = f0; let _: std::option::Option<pacti_system::Place> = f1; } pacti::Remark::NoUnit { message: f0, place: f1, .. } => { let _: std::string::String = f0; let _: std::option::Option<pacti_system::Place> = f1; } pacti::Remark::UnusedOverride { name: f0, message: f1, .. } => { let _: std::string::String = f0; let _: std::string::String = f1; } pacti::Remark::ZeroDivisor { term: f0, behaviour: f1, trace: f2, .. } => { let _: std::boxed::Box<pacti::Citation> = f0; let _: pacti_core::Behaviour = f1; let _: std::vec::Vec<pacti_core::Behaviour> = f2; } pacti::Remark::ZeroDivisorInExpression { expression: f0, behaviour: f1, trace: f2, .. } => { let _: std::string::String = f0; let _: pacti_core::Behaviour = f1; let _: std::vec::Vec<pacti_core::Behaviour> = f2; } pacti::Remark::UncheckedDivisor { text: f0, reason: f1, .. } => { let _: std::string::String = f0; let _: pacti_core::Undecided = f1; } pacti::Remark::RunsCutShort { term: f0, step: f1, .. } => { let _: std::boxed::Box<pacti::Citation> = f0; let _: usize = f1; } pacti::Remark::Choice(f0) => { let _: std::boxed::Box<pacti::Choice> = f0; } pacti::Remark::NotTightest => {} pacti::Remark::LooseDefinition(f0) => { let _: std::string::String = f0; } pacti::Remark::Unrounded(f0) => { let _: usize = f0; } pacti::Remark::Uncertified(f0) => { let _: pacti::Theory = f0; } pacti::Remark::Uncertifiable(f0) => { let _: std::string::String = f0; } pacti::Remark::Unexplained(f0) => { let _: pacti_core::Undecided = f0; } pacti::Remark::Reading { message: f0, place: f1, .. } => { let _: std::string::String = f0; let _: std::option::Option<pacti_system::Place> = f1; } _ => {} } } };
const _: () = { fn f(a0: &str) -> std::vec::Vec<pacti::Remark> { <pacti::Remark>::of_text(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Remark) -> bool { <pacti::Remark>::is_warning(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Remark) -> std::option::Option<pacti::Advice> { <pacti::Remark>::advice(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Remark) -> &'this [pacti_core::Behaviour] { <pacti::Remark>::trace(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Remark) -> &'static str { <pacti::Remark>::label(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Remark) -> &'static str { <pacti::Remark>::kind(a0) } };
const _: () = { fn needs() where pacti::Remark: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::TermText as _;
const _: () = { fn f(it: pacti::TermText) { match it { pacti::TermText { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti::TermText) -> &'this str { <pacti::TermText>::as_str(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::TermText) -> &'this str { <pacti::TermText>::exact(a0) } };
const _: () = { fn needs() where pacti::TermText: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::ops::Deref<Target = str> + std::fmt::Display {  } fn f() { needs() } };
const _: () = { fn needs<'any>() where pacti::TermText: std::cmp::PartialEq<&'any str> {  } fn f<'any>() { needs() } };

use pacti::Theory as _;
const _: () = { fn f(it: pacti::Theory) { match it { pacti::Theory::Poly => {} pacti::Theory::Union => {} pacti::Theory::Smt => {} _ => {} } } };
const _: () = { fn f(a0: pacti::Theory) -> std::result::Result<(), pacti::Error> { <pacti::Theory>::require(a0) } };
const _: () = { const fn f() -> &'static [pacti::Theory] { <pacti::Theory>::ALL } };
const _: () = { fn f(a0: pacti::Theory) -> &'static str { <pacti::Theory>::name(a0) } };
const _: () = { fn needs() where pacti::Theory: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::cmp::PartialOrd + std::cmp::Ord + std::fmt::Display + std::str::FromStr<Err = pacti::Error> {  } fn f() { needs() } };

use pacti::Violation as _;
const _: () = { fn f(it: pacti::Violation) { match it { pacti::Violation { term: f0, closest: f1, behaviour: f2, excess: f3, trace: f4, .. } => { let _: pacti::Citation = f0; let _: std::vec::Vec<pacti::Citation> = f1; let _: pacti_core::Behaviour = f2; let _: std::option::Option<pacti::Excess> = f3; let _: std::vec::Vec<pacti_core::Behaviour> = f4; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Violation) -> std::option::Option<std::string::String> { <pacti::Violation>::trace_to_csv(a0) } };
const _: () = { fn needs() where pacti::Violation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Display + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Bounds as _;
const _: () = { fn f(it: pacti::Bounds) { match it { pacti::Bounds { expression: f0, min: f1, max: f2, unit: f3, .. } => { let _: std::string::String = f0; let _: pacti::Optimum = f1; let _: pacti::Optimum = f2; let _: std::option::Option<pacti_core::Unit> = f3; } } } };
const _: () = { fn needs() where pacti::Bounds: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::BoundsOverTime as _;
const _: () = { fn f(it: pacti::BoundsOverTime) { match it { pacti::BoundsOverTime { ranges: f0, remarks: f1, .. } => { let _: std::vec::Vec<pacti::RangeOverTime> = f0; let _: std::vec::Vec<pacti::Remark> = f1; } } } };
const _: () = { fn needs() where pacti::BoundsOverTime: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti::ToJson + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Certificate as _;
const _: () = { fn f(it: pacti::Certificate) { match it { pacti::Certificate { .. } => {  } } } };
const _: () = { fn f(a0: pacti::Certificate, a1: &str) -> pacti::Certificate { <pacti::Certificate>::named(a0, a1) } };
const _: () = { fn needs() where pacti::Certificate: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti::ToJson + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Derived as _;
const _: () = { fn f(it: pacti::Derived) { match it { pacti::Derived { contract: f0, serves: f1, remarks: f2, explanation: f3, certificate: f4, .. } => { let _: pacti::Contract = f0; let _: std::vec::Vec<pacti::Served> = f1; let _: std::vec::Vec<pacti::Remark> = f2; let _: std::option::Option<pacti::Explanation> = f3; let _: std::option::Option<pacti::Certificate> = f4; } } } };
const _: () = { fn needs() where pacti::Derived: std::marker::Send + std::marker::Sync + std::marker::Unpin + pacti::ToJson + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Invariant as _;
const _: () = { fn f(it: pacti::Invariant) { match it { pacti::Invariant { terms: f0, from_step: f1, induction_steps: f2, .. } => { let _: std::vec::Vec<pacti::TermText> = f0; let _: usize = f1; let _: usize = f2; } } } };
const _: () = { fn needs() where pacti::Invariant: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::Margin as _;
const _: () = { fn f(it: pacti::Margin) { match it { pacti::Margin { term: f0, least: f1, at_least: f2, .. } => { let _: pacti::Citation = f0; let _: std::option::Option<pacti_core::number::Rational> = f1; let _: std::option::Option<pacti_core::number::Rational> = f2; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Margin) -> std::option::Option<&'this pacti_core::Unit> { <pacti::Margin>::unit(a0) } };
const _: () = { fn needs() where pacti::Margin: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::Objective as _;
const _: () = { fn f<'a>(it: pacti::Objective<'a>) { match it { pacti::Objective { .. } => {  } } } };
const _: () = { fn f<'a>(a0: &'a str) -> pacti::Objective<'a> { <pacti::Objective<'a>>::maximize(a0) } };
const _: () = { fn f<'a>(a0: &'a str) -> pacti::Objective<'a> { <pacti::Objective<'a>>::minimize(a0) } };
const _: () = { fn f<'a, 'this>(a0: &'this pacti::Objective<'a>) -> &'a str { <pacti::Objective<'a>>::expression(a0) } };
const _: () = { fn f<'a>(a0: pacti::Objective<'a>, a1: &'a [&'a str]) -> pacti::Objective<'a> { <pacti::Objective<'a>>::with_integers(a0, a1) } };
const _: () = { fn f<'a>(a0: pacti::Objective<'a>, a1: pacti_core::Behaviour) -> pacti::Objective<'a> { <pacti::Objective<'a>>::at(a0, a1) } };
const _: () = { fn needs<'a>() where pacti::Objective<'a>: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f<'a>() { needs() } };

use pacti::Optimum as _;
const _: () = { fn f(it: pacti::Optimum) { match it { pacti::Optimum::Unbounded => {} pacti::Optimum::Attained(f0, f1) => { let _: pacti_core::number::Rational = f0; let _: pacti_core::Behaviour = f1; } pacti::Optimum::Approached(f0) => { let _: pacti_core::number::Rational = f0; } pacti::Optimum::Unproved { value: f0, point: f1, limit: f2, reason: f3, .. } => { let _: pacti_core::number::Rational = f0; let _: pacti_core::Behaviour = f1; let _: std::option::Option<pacti_core::number::Rational> = f2; let _: pacti_core::Undecided = f3; } _ => {} } } };
const _: () = { fn f<'this>(a0: &'this pacti::Optimum) -> std::option::Option<&'this pacti_core::number::Rational> { <pacti::Optimum>::value(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Optimum) -> std::option::Option<&'this pacti_core::Behaviour> { <pacti::Optimum>::point(a0) } };
const _: () = { fn needs() where pacti::Optimum: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti::ToJson + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::RangeEnd as _;
const _: () = { fn f(it: pacti::RangeEnd) { match it { pacti::RangeEnd { value: f0, is_tightest: f1, attained_at: f2, .. } => { let _: std::option::Option<pacti_core::number::Rational> = f0; let _: bool = f1; let _: std::option::Option<usize> = f2; } } } };
const _: () = { fn needs() where pacti::RangeEnd: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::RangeOverTime as _;
const _: () = { fn f(it: pacti::RangeOverTime) { match it { pacti::RangeOverTime { expression: f0, min: f1, max: f2, unit: f3, steps: f4, .. } => { let _: std::string::String = f0; let _: pacti::RangeEnd = f1; let _: pacti::RangeEnd = f2; let _: std::option::Option<pacti_core::Unit> = f3; let _: std::vec::Vec<std::option::Option<[pacti::RangeEnd; 2]>> = f4; } } } };
const _: () = { fn needs() where pacti::RangeOverTime: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {  } fn f() { needs() } };

use pacti::Served as _;
const _: () = { fn f(it: pacti::Served) { match it { pacti::Served { term: f0, ids: f1, .. } => { let _: pacti::TermText = f0; let _: std::vec::Vec<std::string::String> = f1; } } } };
const _: () = { fn needs() where pacti::Served: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::Verdict as _;
const _: () = { fn f(it: pacti::Verdict) { match it { pacti::Verdict { violation: f0, margins: f1, compliance: f2, invariant: f3, remarks: f4, explanation: f5, certificate: f6, .. } => { let _: std::option::Option<pacti::Violation> = f0; let _: std::vec::Vec<pacti::Margin> = f1; let _: std::vec::Vec<pacti::Obligation> = f2; let _: std::option::Option<pacti::Invariant> = f3; let _: std::vec::Vec<pacti::Remark> = f4; let _: std::option::Option<pacti::Explanation> = f5; let _: std::option::Option<pacti::Certificate> = f6; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::Verdict) -> bool { <pacti::Verdict>::holds(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::Verdict) -> std::option::Option<&'this pacti_core::Behaviour> { <pacti::Verdict>::counterexample(a0) } };
const _: () = { fn needs() where pacti::Verdict: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti::ToJson + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::compose as _;
const _: () = { fn f(a0: &[pacti::Contract], a1: &[&str], a2: &pacti::Options) -> std::result::Result<pacti::Derived, pacti::Error> { pacti::compose(a0, a1, a2) } };

use pacti::conjoin as _;
const _: () = { fn f(a0: &[pacti::Contract], a1: &pacti::Options) -> std::result::Result<pacti::Derived, pacti::Error> { pacti::conjoin(a0, a1) } };

use pacti::evaluate as _;
const _: () = { fn f(a0: &str) -> std::result::Result<pacti_core::number::Rational, pacti::Error> { pacti::evaluate(a0) } };

use pacti::merge as _;
const _: () = { fn f(a0: &[pacti::Contract], a1: &pacti::Options) -> std::result::Result<pacti::Derived, pacti::Error> { pacti::merge(a0, a1) } };

use pacti::quotient as _;
const _: () = { fn f(a0: &pacti::Contract, a1: &pacti::Contract, a2: &[&str], a3: &pacti::Options) -> std::result::Result<pacti::Derived, pacti::Error> { pacti::quotient(a0, a1, a2, a3) } };

use pacti::refines as _;
const _: () = { fn f(a0: &pacti::Contract, a1: &pacti::Contract, a2: &pacti::Options) -> std::result::Result<pacti::Verdict, pacti::Error> { pacti::refines(a0, a1, a2) } };

use pacti::HtmlReport as _;
const _: () = { fn f(it: pacti::HtmlReport) { match it { pacti::HtmlReport { report: f0, html: f1, .. } => { let _: pacti::Report = f0; let _: std::string::String = f1; } } } };
const _: () = { fn needs() where pacti::HtmlReport: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::diff as _;

use pacti::diff::Change as _;
const _: () = { fn f(it: pacti::diff::Change) { match it { pacti::diff::Change { name: f0, kind: f1, system: f2, impact: f3, relation: f4, before: f5, after: f6, summary: f7, details: f8, lost: f9, gained: f10, violation: f11, obligations: f12, warnings: f13, .. } => { let _: std::string::String = f0; let _: pacti::diff::Kind = f1; let _: std::option::Option<std::string::String> = f2; let _: pacti::diff::Impact = f3; let _: std::option::Option<pacti::diff::Relation> = f4; let _: std::option::Option<pacti::Outcome> = f5; let _: std::option::Option<pacti::Outcome> = f6; let _: std::string::String = f7; let _: std::vec::Vec<std::string::String> = f8; let _: std::option::Option<pacti::Violation> = f9; let _: std::option::Option<pacti::Violation> = f10; let _: std::option::Option<pacti::Violation> = f11; let _: std::vec::Vec<pacti::diff::ObligationChange> = f12; let _: std::vec::Vec<pacti::Remark> = f13; } } } };
const _: () = { fn needs() where pacti::diff::Change: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::diff::Impact as _;
const _: () = { fn f(it: pacti::diff::Impact) { match it { pacti::diff::Impact::None => {} pacti::diff::Impact::Undecided => {} pacti::diff::Impact::Regression => {} _ => {} } } };
const _: () = { fn f(a0: pacti::diff::Impact) -> &'static str { <pacti::diff::Impact>::name(a0) } };
const _: () = { fn needs() where pacti::diff::Impact: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord {  } fn f() { needs() } };

use pacti::diff::Kind as _;
const _: () = { fn f(it: pacti::diff::Kind) { match it { pacti::diff::Kind::Contract => {} pacti::diff::Kind::Specification => {} pacti::diff::Kind::System => {} _ => {} } } };
const _: () = { fn f(a0: pacti::diff::Kind) -> &'static str { <pacti::diff::Kind>::name(a0) } };
const _: () = { fn needs() where pacti::diff::Kind: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::diff::ObligationChange as _;
const _: () = { fn f(it: pacti::diff::ObligationChange) { match it { pacti::diff::ObligationChange { before: f0, after: f1, impact: f2, .. } => { let _: std::option::Option<pacti::Obligation> = f0; let _: std::option::Option<pacti::Obligation> = f1; let _: pacti::diff::Impact = f2; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::diff::ObligationChange) -> &'static str { <pacti::diff::ObligationChange>::name(a0) } };
const _: () = { fn needs() where pacti::diff::ObligationChange: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::diff::Relation as _;
const _: () = { fn f(it: pacti::diff::Relation) { match it { pacti::diff::Relation::Same => {} pacti::diff::Relation::Stronger => {} pacti::diff::Relation::Weaker => {} pacti::diff::Relation::Neither => {} pacti::diff::Relation::Added => {} pacti::diff::Relation::Removed => {} pacti::diff::Relation::PortsChanged => {} pacti::diff::Relation::Undecided => {} _ => {} } } };
const _: () = { fn f(a0: pacti::diff::Relation) -> &'static str { <pacti::diff::Relation>::name(a0) } };
const _: () = { fn needs() where pacti::diff::Relation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::diff::Diff as _;
const _: () = { fn f(it: pacti::diff::Diff) { match it { pacti::diff::Diff { changes: f0, unchanged_definitions: f1, unchanged_obligations: f2, still_failing: f3, caveats: f4, .. } => { let _: std::vec::Vec<pacti::diff::Change> = f0; let _: usize = f1; let _: usize = f2; let _: std::vec::Vec<std::string::String> = f3; let _: std::vec::Vec<std::string::String> = f4; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::diff::Diff) -> std::string::String { <pacti::diff::Diff>::to_markdown(a0) } };
const _: () = { fn f(a0: &pacti::Design, a1: &pacti::Design, a2: &pacti::Options) -> std::result::Result<pacti::diff::Diff, pacti::Error> { <pacti::diff::Diff>::between(a0, a1, a2) } };
const _: () = { fn f(a0: (&pacti::Design, &str), a1: (&pacti::Design, &str), a2: &pacti::Options) -> std::result::Result<pacti::diff::Diff, pacti::Error> { <pacti::diff::Diff>::between_named(a0, a1, a2) } };
const _: () = { fn f(a0: pacti::diff::Diff) -> pacti::diff::Diff { <pacti::diff::Diff>::in_full(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::diff::Diff) -> pacti::Outcome { <pacti::diff::Diff>::outcome(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::diff::Diff) -> bool { <pacti::diff::Diff>::passed(a0) } };
const _: () = { fn needs() where pacti::diff::Diff: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti::ToJson + std::fmt::Display + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti::jobs as _;

use pacti::jobs::Runner as _;
const _: () = { fn f(it: pacti::jobs::Runner) { match it { pacti::jobs::Runner { .. } => {  } } } };
const _: () = { fn f(a0: pacti::Options) -> pacti::jobs::Runner { <pacti::jobs::Runner>::new(a0) } };
const _: () = { fn f(a0: pacti::jobs::Runner, a1: impl std::convert::Into<std::option::Option<std::time::Duration>>) -> pacti::jobs::Runner { <pacti::jobs::Runner>::with_timeout(a0, a1) } };
const _: () = { fn f(a0: pacti::jobs::Runner, a1: impl std::convert::Into<std::option::Option<u32>>) -> pacti::jobs::Runner { <pacti::jobs::Runner>::with_round(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::jobs::Runner, a1: &[u8], a2: u64, a3: &mut std::vec::Vec<u8>) -> std::option::Option<pacti::ErrorKind> { <pacti::jobs::Runner>::answer(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::jobs::Runner, a1: &[u8], a2: u64, a3: &mut std::vec::Vec<u8>, a4: &mut std::vec::Vec<u8>) -> std::option::Option<pacti::ErrorKind> { <pacti::jobs::Runner>::answer_certified(a0, a1, a2, a3, a4) } };
const _: () = { fn needs() where pacti::jobs::Runner: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti::jobs::refuse as _;
const _: () = { fn f(a0: &[u8], a1: u64, a2: &pacti::Error, a3: &mut std::vec::Vec<u8>) { pacti::jobs::refuse(a0, a1, a2, a3) } };

use pacti::monitor as _;

use pacti::monitor::DecimalMark as _;
const _: () = { fn f(it: pacti::monitor::DecimalMark) { match it { pacti::monitor::DecimalMark::Point => {} pacti::monitor::DecimalMark::Comma => {} } } };
const _: () = { fn needs() where pacti::monitor::DecimalMark: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {  } fn f() { needs() } };

use pacti::monitor::SkipReason as _;
const _: () = { fn f(it: pacti::monitor::SkipReason) { match it { pacti::monitor::SkipReason::Preamble => {} pacti::monitor::SkipReason::Units => {} pacti::monitor::SkipReason::Requested => {} pacti::monitor::SkipReason::Empty => {} pacti::monitor::SkipReason::Comment => {} pacti::monitor::SkipReason::Header => {} _ => {} } } };
const _: () = { fn f(a0: pacti::monitor::SkipReason) -> &'static str { <pacti::monitor::SkipReason>::name(a0) } };
const _: () = { fn needs() where pacti::monitor::SkipReason: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash {  } fn f() { needs() } };

use pacti::monitor::Skipped as _;
const _: () = { fn f(it: pacti::monitor::Skipped) { match it { pacti::monitor::Skipped { reason: f0, row: f1, count: f2, .. } => { let _: pacti::monitor::SkipReason = f0; let _: u64 = f1; let _: u64 = f2; } } } };
const _: () = { fn needs() where pacti::monitor::Skipped: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {  } fn f() { needs() } };

use pacti::monitor::CsvFormat as _;
const _: () = { fn f(it: pacti::monitor::CsvFormat) { match it { pacti::monitor::CsvFormat { .. } => {  } } } };
const _: () = { fn f(a0: pacti::monitor::CsvFormat, a1: impl std::convert::Into<std::option::Option<pacti::monitor::DecimalMark>>) -> pacti::monitor::CsvFormat { <pacti::monitor::CsvFormat>::with_decimal(a0, a1) } };
const _: () = { fn f(a0: pacti::monitor::CsvFormat, a1: usize) -> pacti::monitor::CsvFormat { <pacti::monitor::CsvFormat>::with_skip_rows(a0, a1) } };
const _: () = { fn f(a0: pacti::monitor::CsvFormat, a1: &str, a2: &str) -> pacti::monitor::CsvFormat { <pacti::monitor::CsvFormat>::with_column(a0, a1, a2) } };
const _: () = { fn needs() where pacti::monitor::CsvFormat: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti::monitor::CsvLog as _;
const _: () = { fn f<'a>(it: pacti::monitor::CsvLog<'a>) { match it { pacti::monitor::CsvLog { .. } => {  } } } };
const _: () = { fn f<'a, 'this>(a0: &'this mut pacti::monitor::CsvLog<'a>) -> std::result::Result<std::option::Option<bool>, pacti::Error> { <pacti::monitor::CsvLog<'a>>::next_row(a0) } };
const _: () = { fn f<'a, 'this>(a0: &'this pacti::monitor::CsvLog<'a>) -> impl std::iter::Iterator<Item = pacti::monitor::Event> { <pacti::monitor::CsvLog<'a>>::events(a0) } };
const _: () = { fn f<'a>(a0: pacti::monitor::CsvLog<'a>) -> std::result::Result<pacti::monitor::Summary, pacti::Error> { <pacti::monitor::CsvLog<'a>>::finish(a0) } };
const _: () = { fn needs<'a>() where pacti::monitor::CsvLog<'a>: std::marker::Send + std::marker::Unpin {  } fn f<'a>() { needs() } };
const _: () = { fn needs<'any>() where pacti::monitor::CsvLog<'any>: std::fmt::Debug {  } fn f<'any>() { needs() } };

use pacti::monitor::Reading as _;
const _: () = { fn f(it: pacti::monitor::Reading) { match it { pacti::monitor::Reading { .. } => {  } } } };
const _: () = { fn f(a0: &str) -> pacti::monitor::Reading { <pacti::monitor::Reading>::parse(a0) } };
const _: () = { fn needs() where pacti::monitor::Reading: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::convert::From<f64> + std::convert::From<f32> + std::convert::From<i64> + std::convert::From<i32> + std::convert::From<bool> + std::convert::From<pacti_core::number::Rational> + std::convert::From<pacti_core::Value> {  } fn f() { needs() } };
const _: () = { fn needs<T>() where T: std::convert::Into<pacti::monitor::Reading>, pacti::monitor::Reading: std::convert::From<std::option::Option<T>> {  } fn f<T>() where T: std::convert::Into<pacti::monitor::Reading> { needs::<T>() } };

use pacti::monitor::Blame as _;
const _: () = { fn f(it: pacti::monitor::Blame) { match it { pacti::monitor::Blame::Component => {} pacti::monitor::Blame::Group => {} pacti::monitor::Blame::Environment => {} pacti::monitor::Blame::Design => {} pacti::monitor::Blame::Tolerance => {} pacti::monitor::Blame::Unknown => {} pacti::monitor::Blame::Upstream => {} _ => {} } } };
const _: () = { fn f(a0: pacti::monitor::Blame) -> &'static str { <pacti::monitor::Blame>::name(a0) } };
const _: () = { fn needs() where pacti::monitor::Blame: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash {  } fn f() { needs() } };

use pacti::monitor::Breach as _;
const _: () = { fn f(it: pacti::monitor::Breach) { match it { pacti::monitor::Breach { row: f0, blame: f1, term: f2, excess: f3, unit: f4, values: f5, suspects: f6, wire_to_log: f7, .. } => { let _: u64 = f0; let _: pacti::monitor::Blame = f1; let _: pacti::Citation = f2; let _: std::option::Option<pacti_core::number::Rational> = f3; let _: std::option::Option<pacti_core::Unit> = f4; let _: pacti_core::Behaviour = f5; let _: std::vec::Vec<std::string::String> = f6; let _: std::option::Option<pacti_core::Var> = f7; } } } };
const _: () = { fn needs() where pacti::monitor::Breach: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::monitor::Event as _;
const _: () = { fn f(it: pacti::monitor::Event) { match it { pacti::monitor::Event::Breach(f0) => { let _: std::boxed::Box<pacti::monitor::Breach> = f0; } pacti::monitor::Event::Gap(f0) => { let _: pacti::monitor::Gap = f0; } _ => {} } } };
const _: () = { fn needs() where pacti::monitor::Event: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti::ToJson + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::monitor::Finding as _;
const _: () = { fn f(it: pacti::monitor::Finding) { match it { pacti::monitor::Finding { count: f0, first: f1, worst: f2, last_row: f3, .. } => { let _: u64 = f0; let _: std::vec::Vec<pacti::monitor::Breach> = f1; let _: pacti::monitor::Breach = f2; let _: u64 = f3; } } } };
const _: () = { fn needs() where pacti::monitor::Finding: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::monitor::Gap as _;
const _: () = { fn f(it: pacti::monitor::Gap) { match it { pacti::monitor::Gap { row: f0, name: f1, problem: f2, wire_to_log: f3, .. } => { let _: u64 = f0; let _: std::string::String = f1; let _: std::string::String = f2; let _: std::option::Option<pacti_core::Var> = f3; } } } };
const _: () = { fn needs() where pacti::monitor::Gap: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {  } fn f() { needs() } };

use pacti::monitor::Summary as _;
const _: () = { fn f(it: pacti::monitor::Summary) { match it { pacti::monitor::Summary { rows: f0, failed_rows: f1, incomplete_rows: f2, undecided_rows: f3, skipped_rows: f4, skipped: f5, stopped: f6, findings: f7, gaps: f8, notes: f9, unexercised: f10, .. } => { let _: u64 = f0; let _: u64 = f1; let _: u64 = f2; let _: u64 = f3; let _: u64 = f4; let _: std::vec::Vec<pacti::monitor::Skipped> = f5; let _: std::option::Option<pacti_core::Undecided> = f6; let _: std::vec::Vec<pacti::monitor::Finding> = f7; let _: std::vec::Vec<(pacti::monitor::Gap, u64)> = f8; let _: std::vec::Vec<std::string::String> = f9; let _: std::vec::Vec<pacti::monitor::Unexercised> = f10; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::monitor::Summary) -> pacti::Outcome { <pacti::monitor::Summary>::outcome(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::monitor::Summary) -> bool { <pacti::monitor::Summary>::passed(a0) } };
const _: () = { fn needs() where pacti::monitor::Summary: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + pacti::ToJson + std::fmt::Debug + std::clone::Clone + std::default::Default + std::fmt::Display {  } fn f() { needs() } };

use pacti::monitor::Unexercised as _;
const _: () = { fn f(it: pacti::monitor::Unexercised) { match it { pacti::monitor::Unexercised { term: f0, premise: f1, .. } => { let _: pacti::Citation = f0; let _: std::option::Option<std::string::String> = f1; } } } };
const _: () = { fn needs() where pacti::monitor::Unexercised: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display {  } fn f() { needs() } };

use pacti::monitor::Watch as _;
const _: () = { fn f(it: pacti::monitor::Watch) { match it { pacti::monitor::Watch { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this mut pacti::monitor::Watch, a1: impl std::iter::IntoIterator<Item = impl std::convert::Into<pacti::monitor::Reading>>) -> std::result::Result<bool, pacti::Error> { <pacti::monitor::Watch>::push(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::monitor::Watch) -> impl std::iter::Iterator<Item = pacti::monitor::Event> { <pacti::monitor::Watch>::events(a0) } };
const _: () = { fn f(a0: pacti::monitor::Watch) -> std::result::Result<pacti::monitor::Summary, pacti::Error> { <pacti::monitor::Watch>::finish(a0) } };
const _: () = { fn needs() where pacti::monitor::Watch: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug {  } fn f() { needs() } };

use pacti::monitor::Monitor as _;
const _: () = { fn f(it: pacti::monitor::Monitor) { match it { pacti::monitor::Monitor { .. } => {  } } } };
const _: () = { fn f(a0: impl std::convert::Into<pacti::Item>, a1: &pacti::Options) -> std::result::Result<pacti::monitor::Monitor, pacti::Error> { <pacti::monitor::Monitor>::new(a0, a1) } };
const _: () = { fn f(a0: pacti::monitor::Monitor, a1: pacti_core::number::Rational) -> std::result::Result<pacti::monitor::Monitor, pacti::Error> { <pacti::monitor::Monitor>::with_tolerance(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::monitor::Monitor) -> &'this [pacti_core::Var] { <pacti::monitor::Monitor>::required(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::monitor::Monitor) -> &'this [pacti_core::Var] { <pacti::monitor::Monitor>::optional(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::monitor::Monitor) -> bool { <pacti::monitor::Monitor>::is_over_time(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::monitor::Monitor, a1: &[impl std::convert::AsRef<str>]) -> std::result::Result<pacti::monitor::Watch, pacti::Error> { <pacti::monitor::Monitor>::watch(a0, a1) } };
const _: () = { fn f<'a, 'this>(a0: &'this pacti::monitor::Monitor, a1: impl std::io::Read + std::marker::Send + 'a, a2: &str, a3: &pacti::monitor::CsvFormat) -> std::result::Result<pacti::monitor::CsvLog<'a>, pacti::Error> { <pacti::monitor::Monitor>::read_csv(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this pacti::monitor::Monitor, a1: &pacti_core::Behaviour) -> std::result::Result<pacti::monitor::Summary, pacti::Error> { <pacti::monitor::Monitor>::check(a0, a1) } };
const _: () = { fn needs() where pacti::monitor::Monitor: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::plot as _;

use pacti::plot::Axis as _;
const _: () = { fn f(it: pacti::plot::Axis) { match it { pacti::plot::Axis { name: f0, unit: f1, min: f2, max: f3, ticks: f4, .. } => { let _: std::string::String = f0; let _: std::option::Option<pacti_core::Unit> = f1; let _: f64 = f2; let _: f64 = f3; let _: std::vec::Vec<(f64, std::string::String)> = f4; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::plot::Axis) -> std::string::String { <pacti::plot::Axis>::label(a0) } };
const _: () = { fn needs() where pacti::plot::Axis: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq {  } fn f() { needs() } };

use pacti::plot::TimePlot as _;
const _: () = { fn f(it: pacti::plot::TimePlot) { match it { pacti::plot::TimePlot { .. } => {  } } } };
const _: () = { fn f(a0: pacti::plot::TimePlot, a1: &str, a2: &pacti::RangeOverTime) -> pacti::plot::TimePlot { <pacti::plot::TimePlot>::with_range(a0, a1, a2) } };
const _: () = { fn f(a0: pacti::plot::TimePlot, a1: pacti_core::number::Rational, a2: pacti_core::number::Rational) -> pacti::plot::TimePlot { <pacti::plot::TimePlot>::with_y_range(a0, a1, a2) } };
const _: () = { fn f(a0: pacti::plot::TimePlot, a1: &str) -> pacti::plot::TimePlot { <pacti::plot::TimePlot>::with_title(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::plot::TimePlot) -> std::result::Result<pacti::plot::Figure, pacti::Error> { <pacti::plot::TimePlot>::figure(a0) } };
const _: () = { fn needs() where pacti::plot::TimePlot: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default {  } fn f() { needs() } };

use pacti::plot::Plot as _;
const _: () = { fn f(it: pacti::plot::Plot) { match it { pacti::plot::Plot { .. } => {  } } } };
const _: () = { fn f(a0: pacti::plot::Plot, a1: &pacti::solve::Solution) -> std::result::Result<pacti::plot::Plot, pacti::Error> { <pacti::plot::Plot>::with_solution(a0, a1) } };
const _: () = { fn f(a0: &str, a1: &str) -> pacti::plot::Plot { <pacti::plot::Plot>::new(a0, a1) } };
const _: () = { fn f(a0: pacti::plot::Plot, a1: &pacti::Contract) -> pacti::plot::Plot { <pacti::plot::Plot>::with_contract(a0, a1) } };
const _: () = { fn f(a0: pacti::plot::Plot, a1: &pacti::Contract) -> pacti::plot::Plot { <pacti::plot::Plot>::with_assumptions(a0, a1) } };
const _: () = { fn f(a0: pacti::plot::Plot, a1: &pacti::Netlist, a2: &pacti::Options) -> std::result::Result<pacti::plot::Plot, pacti::Error> { <pacti::plot::Plot>::with_system(a0, a1, a2) } };
const _: () = { fn f(a0: pacti::plot::Plot, a1: pacti_core::Behaviour) -> pacti::plot::Plot { <pacti::plot::Plot>::at(a0, a1) } };
const _: () = { fn f(a0: pacti::plot::Plot, a1: pacti_core::number::Rational, a2: pacti_core::number::Rational) -> pacti::plot::Plot { <pacti::plot::Plot>::with_x_range(a0, a1, a2) } };
const _: () = { fn f(a0: pacti::plot::Plot, a1: pacti_core::number::Rational, a2: pacti_core::number::Rational) -> pacti::plot::Plot { <pacti::plot::Plot>::with_y_range(a0, a1, a2) } };
const _: () = { fn f(a0: pacti::plot::Plot, a1: &str) -> pacti::plot::Plot { <pacti::plot::Plot>::with_title(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::plot::Plot, a1: &pacti::Options) -> std::result::Result<pacti::plot::Figure, pacti::Error> { <pacti::plot::Plot>::figure(a0, a1) } };
const _: () = { fn needs() where pacti::plot::Plot: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::plot::Figure as _;
const _: () = { fn f(it: pacti::plot::Figure) { match it { pacti::plot::Figure { title: f0, x: f1, y: f2, layers: f3, at: f4, projected: f5, .. } => { let _: std::option::Option<std::string::String> = f0; let _: pacti::plot::Axis = f1; let _: pacti::plot::Axis = f2; let _: std::vec::Vec<pacti::plot::Layer> = f3; let _: pacti_core::Behaviour = f4; let _: std::vec::Vec<pacti_core::Var> = f5; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::plot::Figure) -> std::string::String { <pacti::plot::Figure>::to_svg(a0) } };
const _: () = { fn needs() where pacti::plot::Figure: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::cmp::PartialEq {  } fn f() { needs() } };

use pacti::plot::Layer as _;
const _: () = { fn f(it: pacti::plot::Layer) { match it { pacti::plot::Layer { label: f0, polygons: f1, edges: f2, points: f3, is_empty: f4, is_approximate: f5, .. } => { let _: std::string::String = f0; let _: std::vec::Vec<std::vec::Vec<[f64; 2]>> = f1; let _: std::vec::Vec<pacti::plot::Edge> = f2; let _: std::vec::Vec<pacti::plot::Point> = f3; let _: bool = f4; let _: bool = f5; } } } };
const _: () = { fn needs() where pacti::plot::Layer: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default + std::cmp::PartialEq {  } fn f() { needs() } };

use pacti::plot::Edge as _;
const _: () = { fn f(it: pacti::plot::Edge) { match it { pacti::plot::Edge { from: f0, to: f1, boundary: f2, is_line: f3, .. } => { let _: [f64; 2] = f0; let _: [f64; 2] = f1; let _: pacti::plot::Boundary = f2; let _: bool = f3; } } } };
const _: () = { fn needs() where pacti::plot::Edge: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq {  } fn f() { needs() } };

use pacti::plot::Point as _;
const _: () = { fn f(it: pacti::plot::Point) { match it { pacti::plot::Point { at: f0, boundary: f1, .. } => { let _: [f64; 2] = f0; let _: pacti::plot::Boundary = f1; } } } };
const _: () = { fn needs() where pacti::plot::Point: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq {  } fn f() { needs() } };

use pacti::plot::Boundary as _;
const _: () = { fn f(it: pacti::plot::Boundary) { match it { pacti::plot::Boundary::Included => {} pacti::plot::Boundary::Excluded => {} pacti::plot::Boundary::Frame => {} } } };
const _: () = { fn needs() where pacti::plot::Boundary: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq {  } fn f() { needs() } };

use pacti::testing as _;

use pacti::testing::Failure as _;
const _: () = { fn f(it: pacti::testing::Failure) { match it { pacti::testing::Failure { input: f0, original: f1, fault: f2, stderr: f3, is_repeatable: f4, sequence: f5, trace: f6, original_steps: f7, .. } => { let _: pacti_core::Behaviour = f0; let _: pacti_core::Behaviour = f1; let _: pacti::testing::Fault = f2; let _: std::string::String = f3; let _: bool = f4; let _: std::vec::Vec<pacti_core::Behaviour> = f5; let _: std::vec::Vec<pacti_core::Behaviour> = f6; let _: u64 = f7; } } } };
const _: () = { fn needs() where pacti::testing::Failure: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti::testing::Fault as _;
const _: () = { fn f(it: pacti::testing::Fault) { match it { pacti::testing::Fault::Broke { output: f0, breaches: f1, .. } => { let _: pacti_core::Behaviour = f0; let _: std::vec::Vec<pacti::monitor::Breach> = f1; } pacti::testing::Fault::Hung(f0) => { let _: std::time::Duration = f0; } pacti::testing::Fault::Died(f0) => { let _: std::string::String = f0; } pacti::testing::Fault::Rubbish(f0) => { let _: std::string::String = f0; } _ => {} } } };
const _: () = { fn f<'this>(a0: &'this pacti::testing::Fault) -> &'static str { <pacti::testing::Fault>::kind(a0) } };
const _: () = { fn needs() where pacti::testing::Fault: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display + std::error::Error {  } fn f() { needs() } };

use pacti::testing::TestReport as _;
const _: () = { fn f(it: pacti::testing::TestReport) { match it { pacti::testing::TestReport { seed: f0, cases: f1, inexact_cases: f2, failure: f3, steps: f4, unexercised: f5, notes: f6, .. } => { let _: u64 = f0; let _: u64 = f1; let _: u64 = f2; let _: std::option::Option<pacti::testing::Failure> = f3; let _: std::option::Option<u64> = f4; let _: std::vec::Vec<pacti::monitor::Unexercised> = f5; let _: std::vec::Vec<std::string::String> = f6; } } } };
const _: () = { fn f<'this>(a0: &'this pacti::testing::TestReport) -> bool { <pacti::testing::TestReport>::passed(a0) } };
const _: () = { fn needs() where pacti::testing::TestReport: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::fmt::Display + pacti::ToJson {  } fn f() { needs() } };

use pacti::testing::Sampler as _;
const _: () = { fn f(it: pacti::testing::Sampler) { match it { pacti::testing::Sampler { .. } => {  } } } };
const _: () = { fn f(a0: &pacti::Contract, a1: &pacti::Options) -> std::result::Result<pacti::testing::Sampler, pacti::Error> { <pacti::testing::Sampler>::of_inputs(a0, a1) } };
const _: () = { fn f(a0: &pacti::Contract, a1: &pacti::Options) -> std::result::Result<pacti::testing::Sampler, pacti::Error> { <pacti::testing::Sampler>::of_behaviours(a0, a1) } };
const _: () = { fn f(a0: pacti::testing::Sampler, a1: u64) -> pacti::testing::Sampler { <pacti::testing::Sampler>::with_seed(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::testing::Sampler, a1: u64) -> std::result::Result<pacti_core::Behaviour, pacti::Error> { <pacti::testing::Sampler>::sample(a0, a1) } };
const _: () = { fn needs() where pacti::testing::Sampler: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug + proptest::strategy::Strategy<Tree = pacti::testing::SampleTree, Value = pacti_core::Behaviour> {  } fn f() { needs() } };

use pacti::testing::SampleTree as _;
const _: () = { fn f(it: pacti::testing::SampleTree) { match it { pacti::testing::SampleTree { .. } => {  } } } };
const _: () = { fn needs() where pacti::testing::SampleTree: std::marker::Send + std::marker::Sync + std::marker::Unpin + proptest::strategy::ValueTree<Value = pacti_core::Behaviour> + std::fmt::Debug {  } fn f() { needs() } };

use pacti::testing::Tester as _;
const _: () = { fn f(it: pacti::testing::Tester) { match it { pacti::testing::Tester { .. } => {  } } } };
const _: () = { fn f<'this>(a0: &'this pacti::testing::Tester, a1: &[impl std::convert::AsRef<std::ffi::OsStr>], a2: std::time::Duration) -> std::result::Result<pacti::testing::TestReport, pacti::Error> { <pacti::testing::Tester>::run_command(a0, a1, a2) } };
const _: () = { fn f(a0: impl std::convert::Into<pacti::Item>, a1: &pacti::Options) -> std::result::Result<pacti::testing::Tester, pacti::Error> { <pacti::testing::Tester>::new(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::testing::Tester) -> &'this [pacti_core::Var] { <pacti::testing::Tester>::inputs(a0) } };
const _: () = { fn f<'this>(a0: &'this pacti::testing::Tester) -> std::option::Option<u64> { <pacti::testing::Tester>::steps(a0) } };
const _: () = { fn f(a0: pacti::testing::Tester, a1: u64) -> std::result::Result<pacti::testing::Tester, pacti::Error> { <pacti::testing::Tester>::with_steps(a0, a1) } };
const _: () = { fn f(a0: pacti::testing::Tester, a1: u64) -> pacti::testing::Tester { <pacti::testing::Tester>::with_seed(a0, a1) } };
const _: () = { fn f(a0: pacti::testing::Tester, a1: u64) -> pacti::testing::Tester { <pacti::testing::Tester>::with_cases(a0, a1) } };
const _: () = { fn f(a0: pacti::testing::Tester, a1: pacti_core::number::Rational) -> std::result::Result<pacti::testing::Tester, pacti::Error> { <pacti::testing::Tester>::with_tolerance(a0, a1) } };
const _: () = { fn f(a0: pacti::testing::Tester, a1: pacti_core::Behaviour) -> std::result::Result<pacti::testing::Tester, pacti::Error> { <pacti::testing::Tester>::with_replay(a0, a1) } };
const _: () = { fn f(a0: pacti::testing::Tester, a1: &[pacti_core::Behaviour]) -> std::result::Result<pacti::testing::Tester, pacti::Error> { <pacti::testing::Tester>::with_replay_of_sequence(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this pacti::testing::Tester) -> pacti::testing::Sampler { <pacti::testing::Tester>::sampler(a0) } };
const _: () = { fn f<'this, K, V>(a0: &'this pacti::testing::Tester, a1: &pacti_core::Behaviour, a2: impl std::iter::IntoIterator<Item = (K, V)>) -> std::result::Result<(), pacti::testing::Fault> where K: std::convert::Into<std::string::String>, V: std::convert::Into<pacti::monitor::Reading> { <pacti::testing::Tester>::check::<K, V>(a0, a1, a2) } };
const _: () = { fn f<'this, O, K, V>(a0: &'this pacti::testing::Tester, a1: impl std::ops::FnMut(&pacti_core::Behaviour) -> std::result::Result<O, std::string::String>) -> std::result::Result<pacti::testing::TestReport, pacti::Error> where O: std::iter::IntoIterator<Item = (K, V)>, K: std::convert::Into<std::string::String>, V: std::convert::Into<pacti::monitor::Reading> { <pacti::testing::Tester>::run::<O, K, V>(a0, a1) } };
const _: () = { fn f<'this, F, O, K, V>(a0: &'this pacti::testing::Tester, a1: impl std::ops::FnMut() -> F) -> std::result::Result<pacti::testing::TestReport, pacti::Error> where F: std::ops::FnMut(&pacti_core::Behaviour) -> std::result::Result<O, std::string::String>, O: std::iter::IntoIterator<Item = (K, V)>, K: std::convert::Into<std::string::String>, V: std::convert::Into<pacti::monitor::Reading> { <pacti::testing::Tester>::run_afresh::<F, O, K, V>(a0, a1) } };
const _: () = { fn needs() where pacti::testing::Tester: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::clone::Clone {  } fn f() { needs() } };

use pacti_cli::run as _;
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item: std::convert::Into<std::ffi::OsString>>) -> u8 { pacti_cli::run(a0) } };
