// auto-generated: "lalrpop 0.22.2"
// sha3: 380b39b6ab6a10f851165e8ade7b1634fa4cb70ad5da55aa8bf564c25e58e37d
use super::builder::{Bound, Builder, WrittenWindow};
use super::token::Kind;
use crate::ast::{Connective, ExprId, Op, Prefix, Temporal, Temporal2};
use crate::dag::{BinaryOp, Comparison};
use crate::source::Span;
#[allow(unused_extern_crates)]
extern crate lalrpop_util as __lalrpop_util;
#[allow(unused_imports)]
use self::__lalrpop_util::state_machine as __state_machine;
#[allow(unused_extern_crates)]
extern crate alloc;

#[rustfmt::skip]
#[allow(explicit_outlives_requirements, non_snake_case, non_camel_case_types, unused_mut, unused_variables, unused_imports, unused_parens, clippy::needless_lifetimes, clippy::type_complexity, clippy::needless_return, clippy::too_many_arguments, clippy::match_single_binding)]
mod __parse__Statement {

use super::super::builder::{Bound, Builder, WrittenWindow};
use super::super::token::Kind;
use crate::ast::{Connective, ExprId, Op, Prefix, Temporal, Temporal2};
use crate::dag::{BinaryOp, Comparison};
use crate::source::Span;
#[allow(unused_extern_crates)]
extern crate lalrpop_util as __lalrpop_util;
#[allow(unused_imports)]
use self::__lalrpop_util::state_machine as __state_machine;
#[allow(unused_extern_crates)]
extern crate alloc;
use super::__ToTriple;
#[allow(dead_code)]
pub(crate) enum __Symbol<>
 {
Variant0(Kind),
Variant1(bool),
Variant2(Temporal2),
Variant3(Temporal),
Variant4(Prefix),
Variant5(Comparison),
Variant6(Option<Kind>),
Variant7(Option<Bound>),
Variant8(Option<Option<Bound>>),
Variant9(usize),
Variant10(ExprId),
Variant11(Span),
Variant12(Option<Span>),
Variant13(Bound),
Variant14(Vec<Span>),
Variant15(Vec<ExprId>),
Variant16(Option<Vec<ExprId>>),
Variant17(()),
Variant18(WrittenWindow),
Variant19(Option<WrittenWindow>),
Variant20((Prefix, Span)),
Variant21((Temporal, Span)),
Variant22((Temporal2, Span)),
Variant23((Comparison, Span)),
Variant24((bool, Span)),
}
const __ACTION: &[i16] = &[
// State 0
10,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,66,62,9,64,63,60,67,61,65,
// State 1
0,72,71,0,73,0,0,0,0,0,0,0,0,0,0,12,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 2
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 3
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 4
0,72,71,0,73,0,0,0,0,0,0,0,0,0,0,12,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 5
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 6
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 7
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 8
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 9
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 10
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-37,-37,0,0,0,0,0,0,0,0,0,0,
// State 11
0,72,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 12
0,0,0,0,0,0,-55,-55,-55,97,0,0,0,0,0,0,0,0,0,-55,0,0,-55,0,0,0,0,0,0,0,0,0,0,
// State 13
0,72,71,94,73,95,0,0,0,0,0,0,0,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 14
0,0,0,0,0,0,-59,-59,-59,-59,-59,0,0,99,0,0,0,0,0,-59,0,0,-59,0,0,0,0,0,0,0,0,0,0,
// State 15
0,0,0,0,0,0,100,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 16
0,0,0,0,0,0,-47,101,102,0,0,0,0,0,0,0,0,0,0,-47,0,0,-47,0,0,0,0,0,0,0,0,0,0,
// State 17
0,0,0,0,0,0,-88,-88,-88,-88,103,0,0,0,0,0,0,0,0,-88,0,0,-88,0,0,0,0,0,0,0,0,0,0,
// State 18
0,0,0,0,0,0,-85,-85,-85,-85,-85,0,0,-85,-85,-85,104,105,0,-85,0,0,-85,0,0,0,0,0,0,0,0,0,0,
// State 19
0,0,0,0,0,0,-60,-60,-60,-60,-60,0,0,99,106,92,0,0,0,-60,0,0,-60,0,0,0,0,0,0,0,0,0,0,
// State 20
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 21
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,42,0,0,0,0,0,0,0,0,0,0,0,0,
// State 22
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 23
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-35,-35,0,0,0,0,0,0,0,0,0,0,
// State 24
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 25
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 26
0,0,71,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 27
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 28
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 29
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,113,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 30
0,72,71,94,73,95,0,0,0,0,0,0,0,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 31
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 32
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 33
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 34
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,42,0,0,0,0,0,0,0,0,0,0,0,0,
// State 35
0,72,71,94,73,95,0,0,0,0,0,0,0,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 36
0,72,71,94,73,95,0,0,0,0,0,0,0,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 37
0,72,71,94,73,95,0,0,0,0,0,0,0,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 38
0,72,71,94,73,95,0,0,0,0,0,0,0,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 39
0,72,71,94,73,95,0,0,0,0,0,0,0,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 40
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 41
0,72,71,0,73,0,0,0,0,0,0,0,0,0,0,12,0,0,0,0,0,121,54,0,0,0,0,0,0,0,0,0,0,
// State 42
0,0,0,0,0,0,100,0,0,0,0,0,0,0,0,0,0,0,0,122,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 43
0,0,0,0,0,0,100,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 44
0,0,0,0,0,0,100,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 45
0,0,0,0,0,0,100,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 46
0,0,0,0,0,0,100,0,0,0,0,0,0,0,0,0,0,0,0,-50,0,0,-50,0,0,0,0,0,0,0,0,0,0,
// State 47
0,0,0,0,0,0,-43,-43,-43,-43,-43,0,0,-43,106,92,0,0,0,-43,0,0,-43,0,0,0,0,0,0,0,0,0,0,
// State 48
0,0,0,0,0,0,-54,-54,-54,97,0,0,0,0,0,0,0,0,0,-54,0,0,-54,0,0,0,0,0,0,0,0,0,0,
// State 49
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 50
0,0,0,0,0,0,-83,-83,-83,-83,-83,0,0,-83,-83,-83,104,105,0,-83,0,0,-83,0,0,0,0,0,0,0,0,0,0,
// State 51
0,0,0,0,0,0,-84,-84,-84,-84,-84,0,0,-84,-84,-84,104,105,0,-84,0,0,-84,0,0,0,0,0,0,0,0,0,0,
// State 52
0,0,0,0,0,0,-42,-42,-42,-42,-42,0,0,-42,106,92,0,0,0,-42,0,0,-42,0,0,0,0,0,0,0,0,0,0,
// State 53
0,72,71,0,73,0,0,0,0,0,0,0,0,0,0,12,0,0,0,0,0,127,0,0,0,0,0,0,0,0,0,0,0,
// State 54
0,72,71,94,73,95,0,0,0,0,0,93,91,0,0,92,0,0,23,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 55
0,72,71,0,73,0,0,0,0,0,0,0,0,0,0,12,0,0,0,0,0,129,0,0,0,0,0,0,0,0,0,0,0,
// State 56
0,0,0,0,0,0,100,0,0,0,0,0,0,0,0,0,0,0,0,-51,0,0,-51,0,0,0,0,0,0,0,0,0,0,
// State 57
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 58
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 59
0,-20,-20,0,-20,0,0,0,0,0,0,0,0,0,0,-20,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 60
0,0,-24,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 61
0,0,-26,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 62
0,-27,-27,0,-27,0,0,0,0,0,0,0,0,0,0,-27,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 63
0,0,-28,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 64
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 65
0,0,-30,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 66
0,0,-31,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 67
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-38,-38,0,0,0,0,0,0,0,0,0,0,
// State 68
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-39,-39,0,0,0,0,0,0,0,0,0,0,
// State 69
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 70
0,0,0,0,0,0,-21,-21,-21,-21,-21,0,0,-21,-21,-21,-21,-21,0,-21,0,-21,-21,-21,0,0,0,0,0,0,0,0,0,
// State 71
0,0,-25,0,0,0,-25,-25,-25,-25,-25,0,0,-25,-25,-25,-25,-25,0,-25,0,-25,-25,0,0,0,0,0,0,0,0,0,0,
// State 72
0,0,0,0,0,0,-32,-32,-32,-32,-32,0,0,-32,-32,-32,-32,-32,0,-32,0,-32,-32,0,0,0,0,0,0,0,0,0,0,
// State 73
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 74
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,25,0,0,0,0,0,0,0,0,0,
// State 75
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 76
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,26,0,0,0,0,0,0,0,0,0,
// State 77
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-48,0,0,0,0,0,0,0,0,0,0,
// State 78
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,27,0,0,0,0,0,0,0,0,0,0,
// State 79
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 80
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,28,0,0,0,0,0,0,0,0,0,
// State 81
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,30,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 82
0,0,0,0,0,0,-62,-62,-62,-62,-62,0,0,-62,-62,-62,-62,-62,0,-62,0,0,-62,0,0,0,0,0,0,0,0,0,0,
// State 83
0,0,0,0,0,0,-61,-61,-61,-61,-61,0,0,-61,-61,-61,-61,-61,0,-61,0,0,-61,0,0,0,0,0,0,0,0,0,0,
// State 84
0,0,0,0,0,0,-63,-63,-63,-63,-63,0,0,-63,-63,-63,-63,-63,0,-63,0,0,-63,0,0,0,0,0,0,0,0,0,0,
// State 85
0,0,0,0,0,0,-45,0,0,0,0,0,0,0,0,0,0,0,0,-45,0,0,-45,0,0,0,0,0,0,0,0,0,0,
// State 86
0,0,0,0,0,0,-72,-72,-72,-72,-72,0,0,-72,-72,-72,-72,-72,0,-72,0,0,-72,0,0,0,0,0,0,0,0,0,0,
// State 87
0,0,0,0,0,0,-70,-70,-70,-70,-70,0,0,-70,-70,-70,-70,-70,0,-70,0,0,-70,0,0,0,0,0,0,0,0,0,0,
// State 88
0,0,0,0,0,0,-11,-11,-11,-11,0,0,0,0,0,0,0,0,0,-11,0,0,-11,0,0,0,0,0,0,0,0,0,0,
// State 89
0,0,0,0,0,0,-64,-64,-64,-64,-64,0,0,-64,-64,-64,-64,-64,0,-64,0,0,-64,0,0,0,0,0,0,0,0,0,0,
// State 90
0,-97,-97,-97,-97,-97,0,0,0,0,0,-97,-97,0,0,-97,0,0,-97,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 91
0,-15,-15,-15,-15,-15,0,0,0,0,0,0,0,0,0,-15,0,0,-15,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 92
0,-98,-98,-98,-98,-98,0,0,0,0,0,-98,-98,0,0,-98,0,0,-98,0,-98,0,0,0,0,0,0,0,0,0,0,0,0,
// State 93
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-19,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 94
0,0,0,0,0,0,-101,-101,-101,-101,-101,0,0,-101,-101,-101,-101,-101,0,-101,0,0,-101,0,0,0,0,0,0,0,0,0,0,
// State 95
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-36,-36,0,0,0,0,0,0,0,0,0,0,
// State 96
0,-12,-12,-12,-12,-12,0,0,0,0,0,-12,-12,0,0,-12,0,0,-12,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 97
0,0,0,0,0,0,-71,-71,-71,-71,-71,0,0,-71,-71,-71,-71,-71,0,-71,0,0,-71,0,0,0,0,0,0,0,0,0,0,
// State 98
0,-100,-100,-100,-100,-100,0,0,0,0,0,0,0,0,0,-100,0,0,-100,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 99
0,-18,-18,-18,-18,-18,0,0,0,0,0,-18,-18,0,0,-18,0,0,-18,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 100
0,-16,-16,-16,-16,-16,0,0,0,0,0,-16,-16,0,0,-16,0,0,-16,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 101
0,-33,-33,-33,-33,-33,0,0,0,0,0,-33,-33,0,0,-33,0,0,-33,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 102
0,-99,-99,-99,-99,-99,0,0,0,0,0,-99,-99,0,0,-99,0,0,-99,0,-99,0,0,0,0,0,0,0,0,0,0,0,0,
// State 103
0,-13,-13,-13,-13,-13,0,0,0,0,0,0,0,0,0,-13,0,0,-13,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 104
0,-17,-17,-17,-17,-17,0,0,0,0,0,0,0,0,0,-17,0,0,-17,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 105
0,-14,-14,-14,-14,-14,0,0,0,0,0,0,0,0,0,-14,0,0,-14,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 106
0,0,0,0,0,0,-56,-56,-56,-56,-56,0,0,0,0,0,0,0,0,-56,0,0,-56,0,0,0,0,0,0,0,0,0,0,
// State 107
0,0,0,0,0,0,-58,-58,-58,-58,-58,0,0,0,0,0,0,0,0,-58,0,0,-58,0,0,0,0,0,0,0,0,0,0,
// State 108
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-34,-34,0,0,0,0,0,0,0,0,0,0,
// State 109
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,-49,0,0,0,0,0,0,0,0,0,0,
// State 110
0,0,0,0,0,0,-10,-10,-10,-10,0,0,0,0,0,0,0,0,0,-10,0,0,-10,0,0,0,0,0,0,0,0,0,0,
// State 111
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,123,0,0,55,0,0,0,0,0,0,0,0,0,0,
// State 112
0,0,0,0,0,0,-67,-67,-67,-67,-67,0,0,-67,-67,-67,-67,-67,0,-67,0,0,-67,0,0,0,0,0,0,0,0,0,0,
// State 113
0,0,0,0,0,0,-44,0,0,0,0,0,0,0,0,0,0,0,0,-44,0,0,-44,0,0,0,0,0,0,0,0,0,0,
// State 114
0,0,0,0,0,0,-46,0,0,0,0,0,0,0,0,0,0,0,0,-46,0,0,-46,0,0,0,0,0,0,0,0,0,0,
// State 115
0,0,0,0,0,0,-87,-87,-87,-87,0,0,0,0,0,0,0,0,0,-87,0,0,-87,0,0,0,0,0,0,0,0,0,0,
// State 116
0,0,0,0,0,0,-68,-68,-68,-68,-68,0,0,-68,-68,-68,-68,-68,0,-68,0,0,-68,0,0,0,0,0,0,0,0,0,0,
// State 117
0,0,0,0,0,0,-69,-69,-69,-69,-69,0,0,-69,-69,-69,-69,-69,0,-69,0,0,-69,0,0,0,0,0,0,0,0,0,0,
// State 118
0,0,0,0,0,0,-57,-57,-57,-57,-57,0,0,0,0,0,0,0,0,-57,0,0,-57,0,0,0,0,0,0,0,0,0,0,
// State 119
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,125,56,0,0,0,0,0,0,0,0,0,0,
// State 120
0,-94,-94,-94,-94,-94,0,0,0,0,0,-94,-94,0,0,-94,0,0,-94,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 121
0,0,0,0,0,0,-65,-65,-65,-65,-65,0,0,-65,-65,-65,-65,-65,0,-65,0,0,-65,0,0,0,0,0,0,0,0,0,0,
// State 122
0,0,0,0,0,0,-66,-66,-66,-66,-66,0,0,-66,-66,-66,-66,-66,0,-66,0,0,-66,0,0,0,0,0,0,0,0,0,0,
// State 123
0,0,0,0,0,0,-86,-86,-86,-86,0,0,0,0,0,0,0,0,0,-86,0,0,-86,0,0,0,0,0,0,0,0,0,0,
// State 124
0,-91,-91,-91,-91,-91,0,0,0,0,0,-91,-91,0,0,-91,0,0,-91,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 125
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,130,0,0,0,0,0,0,0,0,0,0,0,
// State 126
0,-93,-93,-93,-93,-93,0,0,0,0,0,-93,-93,0,0,-93,0,0,-93,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 127
0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,131,0,0,0,0,0,0,0,0,0,0,0,
// State 128
0,-90,-90,-90,-90,-90,0,0,0,0,0,-90,-90,0,0,-90,0,0,-90,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 129
0,-92,-92,-92,-92,-92,0,0,0,0,0,-92,-92,0,0,-92,0,0,-92,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
// State 130
0,-89,-89,-89,-89,-89,0,0,0,0,0,-89,-89,0,0,-89,0,0,-89,0,0,0,0,0,0,0,0,0,0,0,0,0,0,
];
fn __action(state: i16, integer: usize) -> i16 {
__ACTION[(state as usize) * 33 + integer]
}
const __EOF_ACTION: &[i16] = &[
// State 0
0,
// State 1
0,
// State 2
0,
// State 3
0,
// State 4
0,
// State 5
0,
// State 6
0,
// State 7
0,
// State 8
0,
// State 9
0,
// State 10
-37,
// State 11
0,
// State 12
-55,
// State 13
0,
// State 14
-59,
// State 15
-73,
// State 16
-47,
// State 17
-88,
// State 18
-85,
// State 19
-60,
// State 20
0,
// State 21
0,
// State 22
0,
// State 23
-35,
// State 24
0,
// State 25
0,
// State 26
0,
// State 27
0,
// State 28
0,
// State 29
0,
// State 30
0,
// State 31
0,
// State 32
0,
// State 33
0,
// State 34
0,
// State 35
0,
// State 36
0,
// State 37
0,
// State 38
0,
// State 39
0,
// State 40
0,
// State 41
0,
// State 42
0,
// State 43
-75,
// State 44
-77,
// State 45
-76,
// State 46
0,
// State 47
-43,
// State 48
-54,
// State 49
0,
// State 50
-83,
// State 51
-84,
// State 52
-42,
// State 53
0,
// State 54
0,
// State 55
0,
// State 56
0,
// State 57
-82,
// State 58
-102,
// State 59
0,
// State 60
0,
// State 61
0,
// State 62
0,
// State 63
0,
// State 64
-29,
// State 65
0,
// State 66
0,
// State 67
-38,
// State 68
-39,
// State 69
-79,
// State 70
-21,
// State 71
-25,
// State 72
-32,
// State 73
-81,
// State 74
0,
// State 75
-78,
// State 76
0,
// State 77
-48,
// State 78
-74,
// State 79
-80,
// State 80
0,
// State 81
0,
// State 82
-62,
// State 83
-61,
// State 84
-63,
// State 85
-45,
// State 86
-72,
// State 87
-70,
// State 88
-11,
// State 89
-64,
// State 90
0,
// State 91
0,
// State 92
0,
// State 93
0,
// State 94
-101,
// State 95
-36,
// State 96
0,
// State 97
-71,
// State 98
0,
// State 99
0,
// State 100
0,
// State 101
0,
// State 102
0,
// State 103
0,
// State 104
0,
// State 105
0,
// State 106
-56,
// State 107
-58,
// State 108
-34,
// State 109
-49,
// State 110
-10,
// State 111
0,
// State 112
-67,
// State 113
-44,
// State 114
-46,
// State 115
-87,
// State 116
-68,
// State 117
-69,
// State 118
-57,
// State 119
0,
// State 120
0,
// State 121
-65,
// State 122
-66,
// State 123
-86,
// State 124
0,
// State 125
0,
// State 126
0,
// State 127
0,
// State 128
0,
// State 129
0,
// State 130
0,
];
fn __goto(state: i16, nt: usize) -> i16 {
match nt {
5 => match state {
33 => 48,
_ => 12,
},
6 => 28,
7 => 35,
8 => 37,
9 => match state {
19 | 47 | 52 => 38,
_ => 13,
},
10 => 32,
11 => 36,
12 => 31,
13 => 81,
14 => 1,
15 => match state {
1 | 4 | 41 | 53 | 55 => 67,
2 => 73,
3 => 74,
5 => 76,
6 => 77,
7 => 79,
8 => 80,
10 => 95,
23 => 108,
26 => 109,
_ => 82,
},
17 => 2,
18 => match state {
1 | 4 | 41 | 53 | 55 => 10,
11 => 23,
_ => 83,
},
19 => 3,
20 => 4,
21 => 5,
22 => 57,
23 => 6,
24 => 7,
25 => match state {
1 | 4 | 41 | 53 | 55 => 68,
_ => 84,
},
26 => 33,
27 => match state {
4 => 75,
41 => 119,
53 => 125,
55 => 127,
_ => 69,
},
29 => 14,
30 => match state {
22 => 42,
24 => 43,
25 => 44,
27 => 45,
29 => 46,
54 => 56,
_ => 15,
},
31 => match state {
31 => 113,
32 => 114,
_ => 85,
},
32 => 78,
33 => 111,
35 => 16,
36 => match state {
20 => 106,
21 => 107,
40 => 118,
_ => 17,
},
37 => 86,
38 => match state {
37 => 50,
38 => 51,
_ => 18,
},
39 => match state {
13 => 97,
35 => 116,
36 => 117,
_ => 87,
},
40 => 58,
41 => match state {
30 => 47,
39 => 52,
_ => 19,
},
42 => match state {
28 => 110,
34 => 115,
49 => 123,
_ => 88,
},
43 => match state {
34 => 49,
_ => 40,
},
45 => 20,
46 => 21,
47 => 34,
48 => match state {
19 => 39,
_ => 30,
},
49 => 89,
_ => 0,
}
}
#[allow(clippy::needless_raw_string_hashes)]
const __TERMINAL: &[&str] = &[
r###""start of formula""###,
r###""number""###,
r###""name""###,
r###""function""###,
r###""variable""###,
r###""truth""###,
r###""<->""###,
r###""->""###,
r###""||""###,
r###""&&""###,
r###""U or S""###,
r###""G, F, H or O""###,
r###""!, next or prev""###,
r###""comparison""###,
r###""+""###,
r###""-""###,
r###""*""###,
r###""/""###,
r###""(""###,
r###"")""###,
r###""[""###,
r###""]""###,
r###"",""###,
r###""=""###,
r###""signal""###,
r###""param""###,
r###""let""###,
r###""property""###,
r###""period""###,
r###""min_gap""###,
r###""until""###,
r###""number type""###,
r###""realtime""###,
];
fn __expected_tokens(__state: i16) -> alloc::vec::Vec<alloc::string::String> {
__TERMINAL.iter().enumerate().filter_map(|(index, terminal)| {
let next_state = __action(__state, index);
if next_state == 0 {
None
} else {
Some(alloc::string::ToString::to_string(terminal))
}
}).collect()
}
fn __expected_tokens_from_states<
    'a,
    '__1,
>(
__states: &[i16],
_: core::marker::PhantomData<(&'a ())>,
) -> alloc::vec::Vec<alloc::string::String>
where
    'a: '__1,
{
__TERMINAL.iter().enumerate().filter_map(|(index, terminal)| {
if __accepts(None, __states, Some(index), core::marker::PhantomData::<(&())>) {
Some(alloc::string::ToString::to_string(terminal))
} else {
None
}
}).collect()
}
struct __StateMachine<'a, '__1>
where 'a: '__1
{
b: &'__1 mut Builder<'a>,
__phantom: core::marker::PhantomData<(&'a ())>,
}
impl<'a, '__1> __state_machine::ParserDefinition for __StateMachine<'a, '__1>
where 'a: '__1
{
type Location = usize;
type Error = std::convert::Infallible;
type Token = Kind;
type TokenIndex = usize;
type Symbol = __Symbol<>;
type Success = ();
type StateIndex = i16;
type Action = i16;
type ReduceIndex = i16;
type NonterminalIndex = usize;

#[inline]
fn start_location(&self) -> Self::Location {
  Default::default()
}

#[inline]
fn start_state(&self) -> Self::StateIndex {
  0
}

#[inline]
fn token_to_index(&self, token: &Self::Token) -> Option<usize> {
__token_to_integer(token, core::marker::PhantomData::<(&())>)
}

#[inline]
fn action(&self, state: i16, integer: usize) -> i16 {
__action(state, integer)
}

#[inline]
fn error_action(&self, state: i16) -> i16 {
__action(state, 33 - 1)
}

#[inline]
fn eof_action(&self, state: i16) -> i16 {
__EOF_ACTION[state as usize]
}

#[inline]
fn goto(&self, state: i16, nt: usize) -> i16 {
__goto(state, nt)
}

fn token_to_symbol(&self, token_index: usize, token: Self::Token) -> Self::Symbol {
__token_to_symbol(token_index, token, core::marker::PhantomData::<(&())>)
}

fn expected_tokens(&self, state: i16) -> alloc::vec::Vec<alloc::string::String> {
__expected_tokens(state)
}

fn expected_tokens_from_states(&self, states: &[i16]) -> alloc::vec::Vec<alloc::string::String> {
__expected_tokens_from_states(states, core::marker::PhantomData::<(&())>)
}

#[inline]
fn uses_error_recovery(&self) -> bool {
false
}

#[inline]
fn error_recovery_symbol(
&self,
recovery: __state_machine::ErrorRecovery<Self>,
) -> Self::Symbol {
panic!("error recovery not enabled for this grammar")
}

fn reduce(
&mut self,
action: i16,
start_location: Option<&Self::Location>,
states: &mut alloc::vec::Vec<i16>,
symbols: &mut alloc::vec::Vec<__state_machine::SymbolTriple<Self>>,
) -> Option<__state_machine::ParseResult<Self>> {
__reduce(
self.b,
action,
start_location,
states,
symbols,
core::marker::PhantomData::<(&())>,
)
}

fn simulate_reduce(&self, action: i16) -> __state_machine::SimulatedReduce<Self> {
__simulate_reduce(action, core::marker::PhantomData::<(&())>)
}
}
fn __token_to_integer<
    'a,
>(
__token: &Kind,
_: core::marker::PhantomData<(&'a ())>,
) -> Option<usize>
{
#[warn(unused_variables)]
match __token {
Kind::StartOfFormula if true => Some(0),
Kind::Number if true => Some(1),
Kind::Name if true => Some(2),
Kind::Function if true => Some(3),
Kind::Variable if true => Some(4),
Kind::Truth(_) if true => Some(5),
Kind::Iff if true => Some(6),
Kind::Implies if true => Some(7),
Kind::Or if true => Some(8),
Kind::And if true => Some(9),
Kind::Temporal2(_) if true => Some(10),
Kind::Temporal(_) if true => Some(11),
Kind::Prefix(_) if true => Some(12),
Kind::Compare(_) if true => Some(13),
Kind::Plus if true => Some(14),
Kind::Minus if true => Some(15),
Kind::Star if true => Some(16),
Kind::Slash if true => Some(17),
Kind::OpenParen if true => Some(18),
Kind::CloseParen if true => Some(19),
Kind::OpenWindow if true => Some(20),
Kind::CloseWindow if true => Some(21),
Kind::Comma if true => Some(22),
Kind::Assign if true => Some(23),
Kind::Signal if true => Some(24),
Kind::Param if true => Some(25),
Kind::Let if true => Some(26),
Kind::Property if true => Some(27),
Kind::Period if true => Some(28),
Kind::MinGap if true => Some(29),
Kind::UntilSetting if true => Some(30),
Kind::NumberSetting if true => Some(31),
Kind::Realtime if true => Some(32),
_ => None,
}
}
fn __token_to_symbol<
    'a,
>(
__token_index: usize,
__token: Kind,
_: core::marker::PhantomData<(&'a ())>,
) -> __Symbol<>
{
#[allow(clippy::manual_range_patterns)]match __token_index {
0 | 1 | 2 | 3 | 4 | 6 | 7 | 8 | 9 | 14 | 15 | 16 | 17 | 18 | 19 | 20 | 21 | 22 | 23 | 24 | 25 | 26 | 27 | 28 | 29 | 30 | 31 | 32 => __Symbol::Variant0(__token),
5 => match __token {
Kind::Truth(__tok0) if true => __Symbol::Variant1(__tok0),
_ => unreachable!(),
},
10 => match __token {
Kind::Temporal2(__tok0) if true => __Symbol::Variant2(__tok0),
_ => unreachable!(),
},
11 => match __token {
Kind::Temporal(__tok0) if true => __Symbol::Variant3(__tok0),
_ => unreachable!(),
},
12 => match __token {
Kind::Prefix(__tok0) if true => __Symbol::Variant4(__tok0),
_ => unreachable!(),
},
13 => match __token {
Kind::Compare(__tok0) if true => __Symbol::Variant5(__tok0),
_ => unreachable!(),
},
_ => unreachable!(),
}
}
fn __simulate_reduce<
    'a,
    '__1,
>(
__reduce_index: i16,
_: core::marker::PhantomData<(&'a ())>,
) -> __state_machine::SimulatedReduce<__StateMachine<'a, '__1>>
where
    'a: '__1,
{
match __reduce_index {
0 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 0,
}
}
1 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 0,
nonterminal_produced: 0,
}
}
2 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 1,
}
}
3 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 1,
}
}
4 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 2,
}
}
5 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 2,
}
}
6 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 0,
nonterminal_produced: 2,
}
}
7 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 0,
nonterminal_produced: 3,
}
}
8 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 0,
nonterminal_produced: 4,
}
}
9 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 5,
}
}
10 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 5,
}
}
11 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 6,
}
}
12 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 7,
}
}
13 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 8,
}
}
14 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 9,
}
}
15 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 10,
}
}
16 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 11,
}
}
17 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 12,
}
}
18 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 13,
}
}
19 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 14,
}
}
20 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 15,
}
}
21 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 16,
}
}
22 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 0,
nonterminal_produced: 16,
}
}
23 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 17,
}
}
24 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 18,
}
}
25 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 19,
}
}
26 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 20,
}
}
27 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 21,
}
}
28 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 22,
}
}
29 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 23,
}
}
30 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 24,
}
}
31 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 25,
}
}
32 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 26,
}
}
33 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 27,
}
}
34 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 27,
}
}
35 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 27,
}
}
36 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 27,
}
}
37 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 27,
}
}
38 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 27,
}
}
39 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 28,
}
}
40 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 0,
nonterminal_produced: 28,
}
}
41 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 29,
}
}
42 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 29,
}
}
43 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 30,
}
}
44 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 30,
}
}
45 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 31,
}
}
46 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 31,
}
}
47 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 32,
}
}
48 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 32,
}
}
49 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 33,
}
}
50 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 33,
}
}
51 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 34,
}
}
52 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 0,
nonterminal_produced: 34,
}
}
53 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 35,
}
}
54 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 35,
}
}
55 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 36,
}
}
56 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 36,
}
}
57 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 36,
}
}
58 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 36,
}
}
59 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 36,
}
}
60 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 37,
}
}
61 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 37,
}
}
62 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 37,
}
}
63 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 37,
}
}
64 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 37,
}
}
65 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 4,
nonterminal_produced: 37,
}
}
66 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 37,
}
}
67 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 38,
}
}
68 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 38,
}
}
69 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 38,
}
}
70 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 39,
}
}
71 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 39,
}
}
72 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 40,
}
}
73 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 40,
}
}
74 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 4,
nonterminal_produced: 40,
}
}
75 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 4,
nonterminal_produced: 40,
}
}
76 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 4,
nonterminal_produced: 40,
}
}
77 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 40,
}
}
78 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 40,
}
}
79 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 40,
}
}
80 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 40,
}
}
81 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 40,
}
}
82 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 41,
}
}
83 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 41,
}
}
84 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 41,
}
}
85 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 4,
nonterminal_produced: 42,
}
}
86 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 42,
}
}
87 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 42,
}
}
88 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 5,
nonterminal_produced: 43,
}
}
89 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 4,
nonterminal_produced: 43,
}
}
90 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 43,
}
}
91 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 4,
nonterminal_produced: 43,
}
}
92 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 3,
nonterminal_produced: 43,
}
}
93 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 2,
nonterminal_produced: 43,
}
}
94 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 44,
}
}
95 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 0,
nonterminal_produced: 44,
}
}
96 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 45,
}
}
97 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 46,
}
}
98 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 47,
}
}
99 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 48,
}
}
100 => {
__state_machine::SimulatedReduce::Reduce {
states_to_pop: 1,
nonterminal_produced: 49,
}
}
101 => __state_machine::SimulatedReduce::Accept,
_ => panic!("invalid reduction index {__reduce_index}",)
}
}
pub struct StatementParser {
_priv: (),
}

impl Default for StatementParser { fn default() -> Self { Self::new() } }
impl StatementParser {
pub fn new() -> StatementParser {
StatementParser {
_priv: (),
}
}

#[allow(dead_code)]
pub fn parse<
    'a,
    __TOKEN: __ToTriple<'a, >,
    __TOKENS: IntoIterator<Item=__TOKEN>,
>(
&self,
b: &mut Builder<'a>,
__tokens0: __TOKENS,
) -> Result<(), __lalrpop_util::ParseError<usize, Kind, std::convert::Infallible>>
{
let __tokens = __tokens0.into_iter();
let mut __tokens = __tokens.map(|t| __ToTriple::to_triple(t));
__state_machine::Parser::drive(
__StateMachine {
b,
__phantom: core::marker::PhantomData::<(&())>,
},
__tokens,
)
}
}
fn __accepts<
    'a,
    '__1,
>(
__error_state: Option<i16>,
__states: &[i16],
__opt_integer: Option<usize>,
_: core::marker::PhantomData<(&'a ())>,
) -> bool
where
    'a: '__1,
{
let mut __states = __states.to_vec();
__states.extend(__error_state);
loop {
let mut __states_len = __states.len();
let __top = __states[__states_len - 1];
let __action = match __opt_integer {
None => __EOF_ACTION[__top as usize],
Some(__integer) => __action(__top, __integer),
};
if __action == 0 { return false; }
if __action > 0 { return true; }
let (__to_pop, __nt) = match __simulate_reduce(-(__action + 1), core::marker::PhantomData::<(&())>) {
__state_machine::SimulatedReduce::Reduce {
states_to_pop, nonterminal_produced
} => (states_to_pop, nonterminal_produced),
__state_machine::SimulatedReduce::Accept => return true,
};
__states_len -= __to_pop;
__states.truncate(__states_len);
let __top = __states[__states_len - 1];
let __next_state = __goto(__top, __nt);
__states.push(__next_state);
}
}
fn __reduce<
    'a,
>(
b: &mut Builder<'a>,
__action: i16,
__lookahead_start: Option<&usize>,
__states: &mut alloc::vec::Vec<i16>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> Option<Result<(),__lalrpop_util::ParseError<usize, Kind, std::convert::Infallible>>>
{
let (__pop_states, __nonterminal) = match __action {
0 => {
__reduce0(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
1 => {
__reduce1(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
2 => {
__reduce2(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
3 => {
__reduce3(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
4 => {
__reduce4(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
5 => {
__reduce5(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
6 => {
__reduce6(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
7 => {
__reduce7(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
8 => {
__reduce8(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
9 => {
__reduce9(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
10 => {
__reduce10(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
11 => {
__reduce11(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
12 => {
__reduce12(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
13 => {
__reduce13(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
14 => {
__reduce14(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
15 => {
__reduce15(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
16 => {
__reduce16(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
17 => {
__reduce17(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
18 => {
__reduce18(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
19 => {
__reduce19(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
20 => {
__reduce20(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
21 => {
__reduce21(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
22 => {
__reduce22(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
23 => {
__reduce23(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
24 => {
__reduce24(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
25 => {
__reduce25(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
26 => {
__reduce26(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
27 => {
__reduce27(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
28 => {
__reduce28(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
29 => {
__reduce29(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
30 => {
__reduce30(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
31 => {
__reduce31(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
32 => {
__reduce32(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
33 => {
__reduce33(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
34 => {
__reduce34(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
35 => {
__reduce35(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
36 => {
__reduce36(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
37 => {
__reduce37(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
38 => {
__reduce38(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
39 => {
__reduce39(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
40 => {
__reduce40(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
41 => {
__reduce41(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
42 => {
__reduce42(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
43 => {
__reduce43(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
44 => {
__reduce44(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
45 => {
__reduce45(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
46 => {
__reduce46(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
47 => {
__reduce47(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
48 => {
__reduce48(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
49 => {
__reduce49(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
50 => {
__reduce50(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
51 => {
__reduce51(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
52 => {
__reduce52(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
53 => {
__reduce53(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
54 => {
__reduce54(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
55 => {
__reduce55(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
56 => {
__reduce56(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
57 => {
__reduce57(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
58 => {
__reduce58(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
59 => {
__reduce59(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
60 => {
__reduce60(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
61 => {
__reduce61(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
62 => {
__reduce62(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
63 => {
__reduce63(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
64 => {
__reduce64(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
65 => {
__reduce65(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
66 => {
__reduce66(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
67 => {
__reduce67(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
68 => {
__reduce68(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
69 => {
__reduce69(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
70 => {
__reduce70(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
71 => {
__reduce71(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
72 => {
__reduce72(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
73 => {
__reduce73(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
74 => {
__reduce74(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
75 => {
__reduce75(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
76 => {
__reduce76(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
77 => {
__reduce77(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
78 => {
__reduce78(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
79 => {
__reduce79(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
80 => {
__reduce80(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
81 => {
__reduce81(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
82 => {
__reduce82(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
83 => {
__reduce83(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
84 => {
__reduce84(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
85 => {
__reduce85(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
86 => {
__reduce86(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
87 => {
__reduce87(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
88 => {
__reduce88(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
89 => {
__reduce89(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
90 => {
__reduce90(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
91 => {
__reduce91(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
92 => {
__reduce92(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
93 => {
__reduce93(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
94 => {
__reduce94(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
95 => {
__reduce95(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
96 => {
__reduce96(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
97 => {
__reduce97(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
98 => {
__reduce98(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
99 => {
__reduce99(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
100 => {
__reduce100(b, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
}
101 => {
// __Statement = Statement => ActionFn(0);
let __sym0 = __pop_Variant17(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action0::<>(b, __sym0);
return Some(Ok(__nt));
}
_ => panic!("invalid action code {__action}")
};
let __states_len = __states.len();
__states.truncate(__states_len - __pop_states);
let __state = *__states.last().unwrap();
let __next_state = __goto(__state, __nonterminal);
__states.push(__next_state);
None
}
#[inline(never)]
fn __symbol_type_mismatch() -> ! {
panic!("symbol type mismatch")
}
fn __pop_Variant17<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, (), usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant17(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant23<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, (Comparison, Span), usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant23(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant20<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, (Prefix, Span), usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant20(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant21<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, (Temporal, Span), usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant21(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant22<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, (Temporal2, Span), usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant22(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant24<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, (bool, Span), usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant24(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant13<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Bound, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant13(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant5<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Comparison, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant5(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant10<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, ExprId, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant10(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant0<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Kind, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant0(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant7<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Option<Bound>, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant7(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant6<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Option<Kind>, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant6(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant8<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Option<Option<Bound>>, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant8(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant12<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Option<Span>, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant12(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant16<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Option<Vec<ExprId>>, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant16(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant19<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Option<WrittenWindow>, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant19(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant4<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Prefix, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant4(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant11<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Span, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant11(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant3<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Temporal, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant3(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant2<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Temporal2, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant2(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant15<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Vec<ExprId>, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant15(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant14<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, Vec<Span>, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant14(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant18<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, WrittenWindow, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant18(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant1<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, bool, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant1(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __pop_Variant9<
>(
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>
) -> (usize, usize, usize)
 {
match __symbols.pop() {
Some((__l, __Symbol::Variant9(__v), __r)) => (__l, __v, __r),
_ => __symbol_type_mismatch()
}
}
fn __reduce0<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// "-"? = "-" => ActionFn(47);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action47::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant6(__nt), __end));
(1, 0)
}
fn __reduce1<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// "-"? =  => ActionFn(48);
let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2)).unwrap_or_default();
let __end = __start;
let __nt = super::__action48::<>(b, &__start, &__end);
__symbols.push((__start, __Symbol::Variant6(__nt), __end));
(0, 0)
}
fn __reduce2<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// ("," <Bound?>) = ",", Bound => ActionFn(91);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant13(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action91::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant7(__nt), __end));
(2, 1)
}
fn __reduce3<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// ("," <Bound?>) = "," => ActionFn(92);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action92::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant7(__nt), __end));
(1, 1)
}
fn __reduce4<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// ("," <Bound?>)? = ",", Bound => ActionFn(95);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant13(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action95::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant8(__nt), __end));
(2, 2)
}
fn __reduce5<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// ("," <Bound?>)? = "," => ActionFn(96);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action96::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant8(__nt), __end));
(1, 2)
}
fn __reduce6<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// ("," <Bound?>)? =  => ActionFn(50);
let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2)).unwrap_or_default();
let __end = __start;
let __nt = super::__action50::<>(b, &__start, &__end);
__symbols.push((__start, __Symbol::Variant8(__nt), __end));
(0, 2)
}
fn __reduce7<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// @L =  => ActionFn(60);
let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2)).unwrap_or_default();
let __end = __start;
let __nt = super::__action60::<>(b, &__start, &__end);
__symbols.push((__start, __Symbol::Variant9(__nt), __end));
(0, 3)
}
fn __reduce8<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// @R =  => ActionFn(59);
let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2)).unwrap_or_default();
let __end = __start;
let __nt = super::__action59::<>(b, &__start, &__end);
__symbols.push((__start, __Symbol::Variant9(__nt), __end));
(0, 4)
}
fn __reduce9<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// And = And, At<"&&">, Until => ActionFn(17);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action17::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 5)
}
fn __reduce10<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// And = Until => ActionFn(18);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action18::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 5)
}
fn __reduce11<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"&&"> = "&&" => ActionFn(137);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action137::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 6)
}
fn __reduce12<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"*"> = "*" => ActionFn(138);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action138::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 7)
}
fn __reduce13<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"+"> = "+" => ActionFn(139);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action139::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 8)
}
fn __reduce14<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"-"> = "-" => ActionFn(140);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action140::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 9)
}
fn __reduce15<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"->"> = "->" => ActionFn(141);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action141::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 10)
}
fn __reduce16<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"/"> = "/" => ActionFn(142);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action142::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 11)
}
fn __reduce17<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"<->"> = "<->" => ActionFn(143);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action143::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 12)
}
fn __reduce18<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"function"> = "function" => ActionFn(144);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action144::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 13)
}
fn __reduce19<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"min_gap"> = "min_gap" => ActionFn(145);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action145::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 14)
}
fn __reduce20<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"name"> = "name" => ActionFn(146);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action146::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 15)
}
fn __reduce21<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"name">? = At<"name"> => ActionFn(45);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action45::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant12(__nt), __end));
(1, 16)
}
fn __reduce22<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"name">? =  => ActionFn(46);
let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2)).unwrap_or_default();
let __end = __start;
let __nt = super::__action46::<>(b, &__start, &__end);
__symbols.push((__start, __Symbol::Variant12(__nt), __end));
(0, 16)
}
fn __reduce23<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"number type"> = "number type" => ActionFn(147);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action147::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 17)
}
fn __reduce24<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"number"> = "number" => ActionFn(148);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action148::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 18)
}
fn __reduce25<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"param"> = "param" => ActionFn(149);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action149::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 19)
}
fn __reduce26<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"period"> = "period" => ActionFn(150);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action150::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 20)
}
fn __reduce27<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"property"> = "property" => ActionFn(151);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action151::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 21)
}
fn __reduce28<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"realtime"> = "realtime" => ActionFn(152);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action152::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 22)
}
fn __reduce29<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"signal"> = "signal" => ActionFn(153);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action153::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 23)
}
fn __reduce30<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"until"> = "until" => ActionFn(154);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action154::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 24)
}
fn __reduce31<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"variable"> = "variable" => ActionFn(155);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action155::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 25)
}
fn __reduce32<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// At<"||"> = "||" => ActionFn(156);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action156::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant11(__nt), __end));
(1, 26)
}
fn __reduce33<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Bound = "-", At<"number">, At<"name"> => ActionFn(172);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant11(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action172::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant13(__nt), __end));
(3, 27)
}
fn __reduce34<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Bound = "-", At<"number"> => ActionFn(173);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action173::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant13(__nt), __end));
(2, 27)
}
fn __reduce35<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Bound = At<"number">, At<"name"> => ActionFn(174);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action174::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant13(__nt), __end));
(2, 27)
}
fn __reduce36<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Bound = At<"number"> => ActionFn(175);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action175::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant13(__nt), __end));
(1, 27)
}
fn __reduce37<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Bound = At<"name"> => ActionFn(43);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action43::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant13(__nt), __end));
(1, 27)
}
fn __reduce38<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Bound = At<"variable"> => ActionFn(44);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action44::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant13(__nt), __end));
(1, 27)
}
fn __reduce39<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Bound? = Bound => ActionFn(52);
let __sym0 = __pop_Variant13(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action52::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant7(__nt), __end));
(1, 28)
}
fn __reduce40<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Bound? =  => ActionFn(53);
let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2)).unwrap_or_default();
let __end = __start;
let __nt = super::__action53::<>(b, &__start, &__end);
__symbols.push((__start, __Symbol::Variant7(__nt), __end));
(0, 28)
}
fn __reduce41<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Chain = Sum, With<"comparison">, Sum => ActionFn(25);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant23(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action25::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 29)
}
fn __reduce42<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Chain = Chain, With<"comparison">, Sum => ActionFn(26);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant23(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action26::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 29)
}
fn __reduce43<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Formula = Formula, At<"<->">, Implication => ActionFn(11);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action11::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 30)
}
fn __reduce44<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Formula = Implication => ActionFn(12);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action12::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 30)
}
fn __reduce45<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Implication = Or, At<"->">, Implication => ActionFn(13);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action13::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 31)
}
fn __reduce46<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Implication = Or => ActionFn(14);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action14::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 31)
}
fn __reduce47<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// List<At<"name">> = At<"name"> => ActionFn(85);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action85::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant14(__nt), __end));
(1, 32)
}
fn __reduce48<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// List<At<"name">> = List<At<"name">>, ",", At<"name"> => ActionFn(86);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant11(__symbols);
let __sym1 = __pop_Variant0(__symbols);
let __sym0 = __pop_Variant14(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action86::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant14(__nt), __end));
(3, 32)
}
fn __reduce49<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// List<Formula> = Formula => ActionFn(56);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action56::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant15(__nt), __end));
(1, 33)
}
fn __reduce50<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// List<Formula> = List<Formula>, ",", Formula => ActionFn(57);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant0(__symbols);
let __sym0 = __pop_Variant15(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action57::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant15(__nt), __end));
(3, 33)
}
fn __reduce51<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// List<Formula>? = List<Formula> => ActionFn(54);
let __sym0 = __pop_Variant15(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action54::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant16(__nt), __end));
(1, 34)
}
fn __reduce52<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// List<Formula>? =  => ActionFn(55);
let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2)).unwrap_or_default();
let __end = __start;
let __nt = super::__action55::<>(b, &__start, &__end);
__symbols.push((__start, __Symbol::Variant16(__nt), __end));
(0, 34)
}
fn __reduce53<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Or = Or, At<"||">, And => ActionFn(15);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action15::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 35)
}
fn __reduce54<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Or = And => ActionFn(16);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action16::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 35)
}
fn __reduce55<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Prefixed = With<"!, next or prev">, Prefixed => ActionFn(21);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant10(__symbols);
let __sym0 = __pop_Variant20(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action21::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(2, 36)
}
fn __reduce56<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Prefixed = With<"G, F, H or O">, Window, Prefixed => ActionFn(178);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant18(__symbols);
let __sym0 = __pop_Variant21(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action178::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 36)
}
fn __reduce57<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Prefixed = With<"G, F, H or O">, Prefixed => ActionFn(179);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant10(__symbols);
let __sym0 = __pop_Variant21(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action179::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(2, 36)
}
fn __reduce58<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Prefixed = Chain => ActionFn(23);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action23::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 36)
}
fn __reduce59<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Prefixed = Sum => ActionFn(24);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action24::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 36)
}
fn __reduce60<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Primary = At<"number"> => ActionFn(35);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action35::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 37)
}
fn __reduce61<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Primary = At<"name"> => ActionFn(36);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action36::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 37)
}
fn __reduce62<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Primary = At<"variable"> => ActionFn(37);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action37::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 37)
}
fn __reduce63<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Primary = With<"truth"> => ActionFn(38);
let __sym0 = __pop_Variant24(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action38::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 37)
}
fn __reduce64<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Primary = "(", Formula, ")" => ActionFn(159);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant10(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action159::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 37)
}
fn __reduce65<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Primary = At<"function">, "(", List<Formula>, ")" => ActionFn(176);
assert!(__symbols.len() >= 4);
let __sym3 = __pop_Variant0(__symbols);
let __sym2 = __pop_Variant15(__symbols);
let __sym1 = __pop_Variant0(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym3.2;
let __nt = super::__action176::<>(b, __sym0, __sym1, __sym2, __sym3);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(4, 37)
}
fn __reduce66<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Primary = At<"function">, "(", ")" => ActionFn(177);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant0(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action177::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 37)
}
fn __reduce67<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Product = Product, At<"*">, Signed => ActionFn(30);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action30::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 38)
}
fn __reduce68<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Product = Product, At<"/">, Signed => ActionFn(31);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action31::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 38)
}
fn __reduce69<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Product = Signed => ActionFn(32);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action32::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 38)
}
fn __reduce70<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Signed = At<"-">, Signed => ActionFn(33);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant10(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action33::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(2, 39)
}
fn __reduce71<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Signed = Primary => ActionFn(34);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action34::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 39)
}
fn __reduce72<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = "start of formula", Formula => ActionFn(1);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant10(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action1::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(2, 40)
}
fn __reduce73<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = At<"signal">, List<At<"name">> => ActionFn(2);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant14(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action2::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(2, 40)
}
fn __reduce74<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = At<"param">, At<"name">, "=", Formula => ActionFn(3);
assert!(__symbols.len() >= 4);
let __sym3 = __pop_Variant10(__symbols);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym3.2;
let __nt = super::__action3::<>(b, __sym0, __sym1, __sym2, __sym3);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(4, 40)
}
fn __reduce75<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = "let", At<"name">, "=", Formula => ActionFn(4);
assert!(__symbols.len() >= 4);
let __sym3 = __pop_Variant10(__symbols);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym3.2;
let __nt = super::__action4::<>(b, __sym0, __sym1, __sym2, __sym3);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(4, 40)
}
fn __reduce76<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = At<"property">, At<"name">, "=", Formula => ActionFn(5);
assert!(__symbols.len() >= 4);
let __sym3 = __pop_Variant10(__symbols);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym3.2;
let __nt = super::__action5::<>(b, __sym0, __sym1, __sym2, __sym3);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(4, 40)
}
fn __reduce77<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = At<"period">, Bound => ActionFn(6);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant13(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action6::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(2, 40)
}
fn __reduce78<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = At<"min_gap">, Bound => ActionFn(7);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant13(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action7::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(2, 40)
}
fn __reduce79<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = At<"until">, At<"name"> => ActionFn(8);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action8::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(2, 40)
}
fn __reduce80<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = At<"number type">, At<"name"> => ActionFn(9);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action9::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(2, 40)
}
fn __reduce81<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Statement = At<"realtime"> => ActionFn(10);
let __sym0 = __pop_Variant11(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action10::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant17(__nt), __end));
(1, 40)
}
fn __reduce82<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Sum = Sum, At<"+">, Product => ActionFn(27);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action27::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 41)
}
fn __reduce83<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Sum = Sum, At<"-">, Product => ActionFn(28);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant11(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action28::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 41)
}
fn __reduce84<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Sum = Product => ActionFn(29);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action29::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 41)
}
fn __reduce85<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Until = Prefixed, With<"U or S">, Window, Until => ActionFn(180);
assert!(__symbols.len() >= 4);
let __sym3 = __pop_Variant10(__symbols);
let __sym2 = __pop_Variant18(__symbols);
let __sym1 = __pop_Variant22(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym3.2;
let __nt = super::__action180::<>(b, __sym0, __sym1, __sym2, __sym3);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(4, 42)
}
fn __reduce86<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Until = Prefixed, With<"U or S">, Until => ActionFn(181);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant10(__symbols);
let __sym1 = __pop_Variant22(__symbols);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action181::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(3, 42)
}
fn __reduce87<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Until = Prefixed => ActionFn(20);
let __sym0 = __pop_Variant10(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action20::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant10(__nt), __end));
(1, 42)
}
fn __reduce88<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Window = "[", Bound, ",", Bound, "]" => ActionFn(161);
assert!(__symbols.len() >= 5);
let __sym4 = __pop_Variant0(__symbols);
let __sym3 = __pop_Variant13(__symbols);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant13(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym4.2;
let __nt = super::__action161::<>(b, __sym0, __sym1, __sym2, __sym3, __sym4);
__symbols.push((__start, __Symbol::Variant18(__nt), __end));
(5, 43)
}
fn __reduce89<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Window = "[", Bound, ",", "]" => ActionFn(162);
assert!(__symbols.len() >= 4);
let __sym3 = __pop_Variant0(__symbols);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant13(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym3.2;
let __nt = super::__action162::<>(b, __sym0, __sym1, __sym2, __sym3);
__symbols.push((__start, __Symbol::Variant18(__nt), __end));
(4, 43)
}
fn __reduce90<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Window = "[", Bound, "]" => ActionFn(163);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant13(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action163::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant18(__nt), __end));
(3, 43)
}
fn __reduce91<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Window = "[", ",", Bound, "]" => ActionFn(164);
assert!(__symbols.len() >= 4);
let __sym3 = __pop_Variant0(__symbols);
let __sym2 = __pop_Variant13(__symbols);
let __sym1 = __pop_Variant0(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym3.2;
let __nt = super::__action164::<>(b, __sym0, __sym1, __sym2, __sym3);
__symbols.push((__start, __Symbol::Variant18(__nt), __end));
(4, 43)
}
fn __reduce92<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Window = "[", ",", "]" => ActionFn(165);
assert!(__symbols.len() >= 3);
let __sym2 = __pop_Variant0(__symbols);
let __sym1 = __pop_Variant0(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym2.2;
let __nt = super::__action165::<>(b, __sym0, __sym1, __sym2);
__symbols.push((__start, __Symbol::Variant18(__nt), __end));
(3, 43)
}
fn __reduce93<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Window = "[", "]" => ActionFn(166);
assert!(__symbols.len() >= 2);
let __sym1 = __pop_Variant0(__symbols);
let __sym0 = __pop_Variant0(__symbols);
let __start = __sym0.0;
let __end = __sym1.2;
let __nt = super::__action166::<>(b, __sym0, __sym1);
__symbols.push((__start, __Symbol::Variant18(__nt), __end));
(2, 43)
}
fn __reduce94<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Window? = Window => ActionFn(71);
let __sym0 = __pop_Variant18(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action71::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant19(__nt), __end));
(1, 44)
}
fn __reduce95<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// Window? =  => ActionFn(72);
let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2)).unwrap_or_default();
let __end = __start;
let __nt = super::__action72::<>(b, &__start, &__end);
__symbols.push((__start, __Symbol::Variant19(__nt), __end));
(0, 44)
}
fn __reduce96<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// With<"!, next or prev"> = "!, next or prev" => ActionFn(167);
let __sym0 = __pop_Variant4(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action167::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant20(__nt), __end));
(1, 45)
}
fn __reduce97<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// With<"G, F, H or O"> = "G, F, H or O" => ActionFn(168);
let __sym0 = __pop_Variant3(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action168::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant21(__nt), __end));
(1, 46)
}
fn __reduce98<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// With<"U or S"> = "U or S" => ActionFn(169);
let __sym0 = __pop_Variant2(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action169::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant22(__nt), __end));
(1, 47)
}
fn __reduce99<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// With<"comparison"> = "comparison" => ActionFn(170);
let __sym0 = __pop_Variant5(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action170::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant23(__nt), __end));
(1, 48)
}
fn __reduce100<
    'a,
>(
b: &mut Builder<'a>,
__lookahead_start: Option<&usize>,
__symbols: &mut alloc::vec::Vec<(usize,__Symbol<>,usize)>,
_: core::marker::PhantomData<(&'a ())>,
) -> (usize, usize)
{
// With<"truth"> = "truth" => ActionFn(171);
let __sym0 = __pop_Variant1(__symbols);
let __start = __sym0.0;
let __end = __sym0.2;
let __nt = super::__action171::<>(b, __sym0);
__symbols.push((__start, __Symbol::Variant24(__nt), __end));
(1, 49)
}
}
#[allow(unused_imports)]
pub use self::__parse__Statement::StatementParser;

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action0<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, (), usize),
)
{
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action1<
    'a,
>(
b: &mut Builder<'a>,
(_, _, _): (usize, Kind, usize),
(_, __0, _): (usize, ExprId, usize),
)
{
b.formula(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action2<
    'a,
>(
b: &mut Builder<'a>,
(_, k, _): (usize, Span, usize),
(_, names, _): (usize, Vec<Span>, usize),
)
{
b.signals(k, names)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action3<
    'a,
>(
b: &mut Builder<'a>,
(_, k, _): (usize, Span, usize),
(_, name, _): (usize, Span, usize),
(_, _, _): (usize, Kind, usize),
(_, value, _): (usize, ExprId, usize),
)
{
b.param(k, name, value)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action4<
    'a,
>(
b: &mut Builder<'a>,
(_, _, _): (usize, Kind, usize),
(_, name, _): (usize, Span, usize),
(_, _, _): (usize, Kind, usize),
(_, value, _): (usize, ExprId, usize),
)
{
b.define_let(name, value)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action5<
    'a,
>(
b: &mut Builder<'a>,
(_, k, _): (usize, Span, usize),
(_, name, _): (usize, Span, usize),
(_, _, _): (usize, Kind, usize),
(_, value, _): (usize, ExprId, usize),
)
{
b.property(k, name, value)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action6<
    'a,
>(
b: &mut Builder<'a>,
(_, k, _): (usize, Span, usize),
(_, value, _): (usize, Bound, usize),
)
{
b.period(k, value)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action7<
    'a,
>(
b: &mut Builder<'a>,
(_, k, _): (usize, Span, usize),
(_, value, _): (usize, Bound, usize),
)
{
b.min_gap(k, value)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action8<
    'a,
>(
b: &mut Builder<'a>,
(_, k, _): (usize, Span, usize),
(_, word, _): (usize, Span, usize),
)
{
b.until_closed(k, word)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action9<
    'a,
>(
b: &mut Builder<'a>,
(_, k, _): (usize, Span, usize),
(_, word, _): (usize, Span, usize),
)
{
b.number_type(k, word)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action10<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Span, usize),
)
{
b.realtime(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action11<
    'a,
>(
b: &mut Builder<'a>,
(_, p, _): (usize, ExprId, usize),
(_, at, _): (usize, Span, usize),
(_, q, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Connective(Connective::Iff), at, p, q)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action12<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action13<
    'a,
>(
b: &mut Builder<'a>,
(_, p, _): (usize, ExprId, usize),
(_, at, _): (usize, Span, usize),
(_, q, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Connective(Connective::Implies), at, p, q)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action14<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action15<
    'a,
>(
b: &mut Builder<'a>,
(_, p, _): (usize, ExprId, usize),
(_, at, _): (usize, Span, usize),
(_, q, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Connective(Connective::Or), at, p, q)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action16<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action17<
    'a,
>(
b: &mut Builder<'a>,
(_, p, _): (usize, ExprId, usize),
(_, at, _): (usize, Span, usize),
(_, q, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Connective(Connective::And), at, p, q)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action18<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action19<
    'a,
>(
b: &mut Builder<'a>,
(_, p, _): (usize, ExprId, usize),
(_, op, _): (usize, (Temporal2, Span), usize),
(_, w, _): (usize, Option<WrittenWindow>, usize),
(_, q, _): (usize, ExprId, usize),
) -> ExprId
{
b.temporal2(op, w, p, q)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action20<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action21<
    'a,
>(
b: &mut Builder<'a>,
(_, op, _): (usize, (Prefix, Span), usize),
(_, p, _): (usize, ExprId, usize),
) -> ExprId
{
b.prefix(Op::Prefix(op.0), op.1, p)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action22<
    'a,
>(
b: &mut Builder<'a>,
(_, op, _): (usize, (Temporal, Span), usize),
(_, w, _): (usize, Option<WrittenWindow>, usize),
(_, p, _): (usize, ExprId, usize),
) -> ExprId
{
b.temporal(op, w, p)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action23<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action24<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action25<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, ExprId, usize),
(_, op, _): (usize, (Comparison, Span), usize),
(_, r, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Compare(op.0), op.1, l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action26<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, ExprId, usize),
(_, op, _): (usize, (Comparison, Span), usize),
(_, r, _): (usize, ExprId, usize),
) -> ExprId
{
b.chain(op, l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action27<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, ExprId, usize),
(_, at, _): (usize, Span, usize),
(_, r, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Binary(BinaryOp::Add), at, l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action28<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, ExprId, usize),
(_, at, _): (usize, Span, usize),
(_, r, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Binary(BinaryOp::Sub), at, l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action29<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action30<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, ExprId, usize),
(_, at, _): (usize, Span, usize),
(_, r, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Binary(BinaryOp::Mul), at, l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action31<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, ExprId, usize),
(_, at, _): (usize, Span, usize),
(_, r, _): (usize, ExprId, usize),
) -> ExprId
{
b.infix(Op::Binary(BinaryOp::Div), at, l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action32<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action33<
    'a,
>(
b: &mut Builder<'a>,
(_, at, _): (usize, Span, usize),
(_, x, _): (usize, ExprId, usize),
) -> ExprId
{
b.negate(at, x)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action34<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> ExprId
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action35<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Span, usize),
) -> ExprId
{
b.number(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action36<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Span, usize),
) -> ExprId
{
b.name(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action37<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Span, usize),
) -> ExprId
{
b.variable(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action38<
    'a,
>(
b: &mut Builder<'a>,
(_, t, _): (usize, (bool, Span), usize),
) -> ExprId
{
b.leaf(Op::Truth(t.0), t.1)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action39<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, x, _): (usize, ExprId, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> ExprId
{
b.parenthesised(x, Span::new(l, r))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action40<
    'a,
>(
b: &mut Builder<'a>,
(_, f, _): (usize, Span, usize),
(_, _, _): (usize, Kind, usize),
(_, xs, _): (usize, Option<Vec<ExprId>>, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> ExprId
{
b.call(f, xs.unwrap_or_default(), r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action41<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, start, _): (usize, Option<Bound>, usize),
(_, end, _): (usize, Option<Option<Bound>>, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> WrittenWindow
{
b.window(Span::new(l, r), start, end.flatten())
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action42<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, sign, _): (usize, Option<Kind>, usize),
(_, number, _): (usize, Span, usize),
(_, unit, _): (usize, Option<Span>, usize),
(_, r, _): (usize, usize, usize),
) -> Bound
{
Bound::Literal { span: Span::new(l, r), negative: sign.is_some(), number, unit }
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action43<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Span, usize),
) -> Bound
{
Bound::Named(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action44<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Span, usize),
) -> Bound
{
Bound::Named(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action45<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Span, usize),
) -> Option<Span>
{
Some(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action46<
    'a,
>(
b: &mut Builder<'a>,
__lookbehind: &usize,
__lookahead: &usize,
) -> Option<Span>
{
None
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action47<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Kind, usize),
) -> Option<Kind>
{
Some(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action48<
    'a,
>(
b: &mut Builder<'a>,
__lookbehind: &usize,
__lookahead: &usize,
) -> Option<Kind>
{
None
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action49<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Option<Bound>, usize),
) -> Option<Option<Bound>>
{
Some(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action50<
    'a,
>(
b: &mut Builder<'a>,
__lookbehind: &usize,
__lookahead: &usize,
) -> Option<Option<Bound>>
{
None
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action51<
    'a,
>(
b: &mut Builder<'a>,
(_, _, _): (usize, Kind, usize),
(_, __0, _): (usize, Option<Bound>, usize),
) -> Option<Bound>
{
__0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action52<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Bound, usize),
) -> Option<Bound>
{
Some(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action53<
    'a,
>(
b: &mut Builder<'a>,
__lookbehind: &usize,
__lookahead: &usize,
) -> Option<Bound>
{
None
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action54<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Vec<ExprId>, usize),
) -> Option<Vec<ExprId>>
{
Some(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action55<
    'a,
>(
b: &mut Builder<'a>,
__lookbehind: &usize,
__lookahead: &usize,
) -> Option<Vec<ExprId>>
{
None
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action56<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, ExprId, usize),
) -> Vec<ExprId>
{
vec![__0]
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action57<
    'a,
>(
b: &mut Builder<'a>,
(_, mut list, _): (usize, Vec<ExprId>, usize),
(_, _, _): (usize, Kind, usize),
(_, last, _): (usize, ExprId, usize),
) -> Vec<ExprId>
{
{ list.push(last); list }
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action58<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::needless_lifetimes)]
fn __action59<
    'a,
>(
b: &mut Builder<'a>,
__lookbehind: &usize,
__lookahead: &usize,
) -> usize
{
*__lookbehind
}

#[allow(unused_variables)]
#[allow(clippy::needless_lifetimes)]
fn __action60<
    'a,
>(
b: &mut Builder<'a>,
__lookbehind: &usize,
__lookahead: &usize,
) -> usize
{
*__lookahead
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action61<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, t, _): (usize, bool, usize),
(_, r, _): (usize, usize, usize),
) -> (bool, Span)
{
(t, Span::new(l, r))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action62<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action63<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action64<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action65<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action66<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action67<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action68<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, t, _): (usize, Comparison, usize),
(_, r, _): (usize, usize, usize),
) -> (Comparison, Span)
{
(t, Span::new(l, r))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action69<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, t, _): (usize, Temporal, usize),
(_, r, _): (usize, usize, usize),
) -> (Temporal, Span)
{
(t, Span::new(l, r))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action70<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, t, _): (usize, Prefix, usize),
(_, r, _): (usize, usize, usize),
) -> (Prefix, Span)
{
(t, Span::new(l, r))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action71<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, WrittenWindow, usize),
) -> Option<WrittenWindow>
{
Some(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action72<
    'a,
>(
b: &mut Builder<'a>,
__lookbehind: &usize,
__lookahead: &usize,
) -> Option<WrittenWindow>
{
None
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action73<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, t, _): (usize, Temporal2, usize),
(_, r, _): (usize, usize, usize),
) -> (Temporal2, Span)
{
(t, Span::new(l, r))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action74<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action75<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action76<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action77<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action78<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action79<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action80<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action81<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action82<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action83<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action84<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action85<
    'a,
>(
b: &mut Builder<'a>,
(_, __0, _): (usize, Span, usize),
) -> Vec<Span>
{
vec![__0]
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action86<
    'a,
>(
b: &mut Builder<'a>,
(_, mut list, _): (usize, Vec<Span>, usize),
(_, _, _): (usize, Kind, usize),
(_, last, _): (usize, Span, usize),
) -> Vec<Span>
{
{ list.push(last); list }
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action87<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits)]
fn __action88<
    'a,
>(
b: &mut Builder<'a>,
(_, l, _): (usize, usize, usize),
(_, _, _): (usize, Kind, usize),
(_, r, _): (usize, usize, usize),
) -> Span
{
Span::new(l, r)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action89<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Span, usize),
__3: (usize, Option<Span>, usize),
__4: (usize, usize, usize),
) -> Bound
{
let __start0 = __1.0;
let __end0 = __1.2;
let __temp0 = __action47(
b,
__1,
);
let __temp0 = (__start0, __temp0, __end0);
__action42(
b,
__0,
__temp0,
__2,
__3,
__4,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action90<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Span, usize),
__2: (usize, Option<Span>, usize),
__3: (usize, usize, usize),
) -> Bound
{
let __start0 = __0.2;
let __end0 = __1.0;
let __temp0 = __action48(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action42(
b,
__0,
__temp0,
__1,
__2,
__3,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action91<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Bound, usize),
) -> Option<Bound>
{
let __start0 = __1.0;
let __end0 = __1.2;
let __temp0 = __action52(
b,
__1,
);
let __temp0 = (__start0, __temp0, __end0);
__action51(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action92<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Option<Bound>
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action53(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action51(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action93<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Bound, usize),
__3: (usize, Option<Option<Bound>>, usize),
__4: (usize, Kind, usize),
__5: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __2.0;
let __end0 = __2.2;
let __temp0 = __action52(
b,
__2,
);
let __temp0 = (__start0, __temp0, __end0);
__action41(
b,
__0,
__1,
__temp0,
__3,
__4,
__5,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action94<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Option<Option<Bound>>, usize),
__3: (usize, Kind, usize),
__4: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __1.2;
let __end0 = __2.0;
let __temp0 = __action53(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action41(
b,
__0,
__1,
__temp0,
__2,
__3,
__4,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action95<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Bound, usize),
) -> Option<Option<Bound>>
{
let __start0 = __0.0;
let __end0 = __1.2;
let __temp0 = __action91(
b,
__0,
__1,
);
let __temp0 = (__start0, __temp0, __end0);
__action49(
b,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action96<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Option<Option<Bound>>
{
let __start0 = __0.0;
let __end0 = __0.2;
let __temp0 = __action92(
b,
__0,
);
let __temp0 = (__start0, __temp0, __end0);
__action49(
b,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action97<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Bound, usize),
__3: (usize, Kind, usize),
__4: (usize, Bound, usize),
__5: (usize, Kind, usize),
__6: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __3.0;
let __end0 = __4.2;
let __temp0 = __action95(
b,
__3,
__4,
);
let __temp0 = (__start0, __temp0, __end0);
__action93(
b,
__0,
__1,
__2,
__temp0,
__5,
__6,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action98<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Bound, usize),
__3: (usize, Kind, usize),
__4: (usize, Kind, usize),
__5: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __3.0;
let __end0 = __3.2;
let __temp0 = __action96(
b,
__3,
);
let __temp0 = (__start0, __temp0, __end0);
__action93(
b,
__0,
__1,
__2,
__temp0,
__4,
__5,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action99<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Bound, usize),
__3: (usize, Kind, usize),
__4: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __2.2;
let __end0 = __3.0;
let __temp0 = __action50(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action93(
b,
__0,
__1,
__2,
__temp0,
__3,
__4,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action100<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Kind, usize),
__3: (usize, Bound, usize),
__4: (usize, Kind, usize),
__5: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __2.0;
let __end0 = __3.2;
let __temp0 = __action95(
b,
__2,
__3,
);
let __temp0 = (__start0, __temp0, __end0);
__action94(
b,
__0,
__1,
__temp0,
__4,
__5,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action101<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Kind, usize),
__3: (usize, Kind, usize),
__4: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __2.0;
let __end0 = __2.2;
let __temp0 = __action96(
b,
__2,
);
let __temp0 = (__start0, __temp0, __end0);
__action94(
b,
__0,
__1,
__temp0,
__3,
__4,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action102<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, usize, usize),
__1: (usize, Kind, usize),
__2: (usize, Kind, usize),
__3: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __1.2;
let __end0 = __2.0;
let __temp0 = __action50(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action94(
b,
__0,
__1,
__temp0,
__2,
__3,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action103<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action74(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action104<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action65(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action105<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action67(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action106<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action66(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action107<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action76(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action108<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action64(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action109<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action77(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action110<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action58(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action111<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action81(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action112<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action87(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action113<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action79(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action114<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action63(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action115<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action84(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action116<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action82(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action117<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action83(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action118<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action78(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action119<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action88(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action120<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action80(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action121<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action62(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action122<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, usize, usize),
) -> Span
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action75(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action123<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Span, usize),
__2: (usize, Option<Span>, usize),
__3: (usize, usize, usize),
) -> Bound
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action89(
b,
__temp0,
__0,
__1,
__2,
__3,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action124<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Span, usize),
__1: (usize, Option<Span>, usize),
__2: (usize, usize, usize),
) -> Bound
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action90(
b,
__temp0,
__0,
__1,
__2,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action125<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, ExprId, usize),
__2: (usize, Kind, usize),
__3: (usize, usize, usize),
) -> ExprId
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action39(
b,
__temp0,
__0,
__1,
__2,
__3,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action126<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Bound, usize),
__2: (usize, Kind, usize),
__3: (usize, Bound, usize),
__4: (usize, Kind, usize),
__5: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action97(
b,
__temp0,
__0,
__1,
__2,
__3,
__4,
__5,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action127<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Bound, usize),
__2: (usize, Kind, usize),
__3: (usize, Kind, usize),
__4: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action98(
b,
__temp0,
__0,
__1,
__2,
__3,
__4,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action128<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Bound, usize),
__2: (usize, Kind, usize),
__3: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action99(
b,
__temp0,
__0,
__1,
__2,
__3,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action129<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Kind, usize),
__2: (usize, Bound, usize),
__3: (usize, Kind, usize),
__4: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action100(
b,
__temp0,
__0,
__1,
__2,
__3,
__4,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action130<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Kind, usize),
__2: (usize, Kind, usize),
__3: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action101(
b,
__temp0,
__0,
__1,
__2,
__3,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action131<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Kind, usize),
__2: (usize, usize, usize),
) -> WrittenWindow
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action102(
b,
__temp0,
__0,
__1,
__2,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action132<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Prefix, usize),
__1: (usize, usize, usize),
) -> (Prefix, Span)
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action70(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action133<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Temporal, usize),
__1: (usize, usize, usize),
) -> (Temporal, Span)
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action69(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action134<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Temporal2, usize),
__1: (usize, usize, usize),
) -> (Temporal2, Span)
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action73(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action135<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Comparison, usize),
__1: (usize, usize, usize),
) -> (Comparison, Span)
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action68(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action136<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, bool, usize),
__1: (usize, usize, usize),
) -> (bool, Span)
{
let __start0 = __0.0;
let __end0 = __0.0;
let __temp0 = __action60(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action61(
b,
__temp0,
__0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action137<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action103(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action138<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action104(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action139<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action105(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action140<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action106(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action141<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action107(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action142<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action108(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action143<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action109(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action144<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action110(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action145<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action111(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action146<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action112(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action147<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action113(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action148<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action114(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action149<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action115(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action150<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action116(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action151<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action117(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action152<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action118(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action153<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action119(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action154<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action120(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action155<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action121(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action156<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
) -> Span
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action122(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action157<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Span, usize),
__2: (usize, Option<Span>, usize),
) -> Bound
{
let __start0 = __2.2;
let __end0 = __2.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action123(
b,
__0,
__1,
__2,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action158<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Span, usize),
__1: (usize, Option<Span>, usize),
) -> Bound
{
let __start0 = __1.2;
let __end0 = __1.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action124(
b,
__0,
__1,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action159<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, ExprId, usize),
__2: (usize, Kind, usize),
) -> ExprId
{
let __start0 = __2.2;
let __end0 = __2.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action125(
b,
__0,
__1,
__2,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action160<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Span, usize),
__1: (usize, Kind, usize),
__2: (usize, Option<Vec<ExprId>>, usize),
__3: (usize, Kind, usize),
) -> ExprId
{
let __start0 = __3.2;
let __end0 = __3.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action40(
b,
__0,
__1,
__2,
__3,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action161<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Bound, usize),
__2: (usize, Kind, usize),
__3: (usize, Bound, usize),
__4: (usize, Kind, usize),
) -> WrittenWindow
{
let __start0 = __4.2;
let __end0 = __4.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action126(
b,
__0,
__1,
__2,
__3,
__4,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action162<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Bound, usize),
__2: (usize, Kind, usize),
__3: (usize, Kind, usize),
) -> WrittenWindow
{
let __start0 = __3.2;
let __end0 = __3.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action127(
b,
__0,
__1,
__2,
__3,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action163<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Bound, usize),
__2: (usize, Kind, usize),
) -> WrittenWindow
{
let __start0 = __2.2;
let __end0 = __2.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action128(
b,
__0,
__1,
__2,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action164<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Kind, usize),
__2: (usize, Bound, usize),
__3: (usize, Kind, usize),
) -> WrittenWindow
{
let __start0 = __3.2;
let __end0 = __3.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action129(
b,
__0,
__1,
__2,
__3,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action165<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Kind, usize),
__2: (usize, Kind, usize),
) -> WrittenWindow
{
let __start0 = __2.2;
let __end0 = __2.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action130(
b,
__0,
__1,
__2,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action166<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Kind, usize),
) -> WrittenWindow
{
let __start0 = __1.2;
let __end0 = __1.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action131(
b,
__0,
__1,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action167<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Prefix, usize),
) -> (Prefix, Span)
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action132(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action168<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Temporal, usize),
) -> (Temporal, Span)
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action133(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action169<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Temporal2, usize),
) -> (Temporal2, Span)
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action134(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action170<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Comparison, usize),
) -> (Comparison, Span)
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action135(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action171<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, bool, usize),
) -> (bool, Span)
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action59(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action136(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action172<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Span, usize),
__2: (usize, Span, usize),
) -> Bound
{
let __start0 = __2.0;
let __end0 = __2.2;
let __temp0 = __action45(
b,
__2,
);
let __temp0 = (__start0, __temp0, __end0);
__action157(
b,
__0,
__1,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action173<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Kind, usize),
__1: (usize, Span, usize),
) -> Bound
{
let __start0 = __1.2;
let __end0 = __1.2;
let __temp0 = __action46(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action157(
b,
__0,
__1,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action174<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Span, usize),
__1: (usize, Span, usize),
) -> Bound
{
let __start0 = __1.0;
let __end0 = __1.2;
let __temp0 = __action45(
b,
__1,
);
let __temp0 = (__start0, __temp0, __end0);
__action158(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action175<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Span, usize),
) -> Bound
{
let __start0 = __0.2;
let __end0 = __0.2;
let __temp0 = __action46(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action158(
b,
__0,
__temp0,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action176<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Span, usize),
__1: (usize, Kind, usize),
__2: (usize, Vec<ExprId>, usize),
__3: (usize, Kind, usize),
) -> ExprId
{
let __start0 = __2.0;
let __end0 = __2.2;
let __temp0 = __action54(
b,
__2,
);
let __temp0 = (__start0, __temp0, __end0);
__action160(
b,
__0,
__1,
__temp0,
__3,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action177<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, Span, usize),
__1: (usize, Kind, usize),
__2: (usize, Kind, usize),
) -> ExprId
{
let __start0 = __1.2;
let __end0 = __2.0;
let __temp0 = __action55(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action160(
b,
__0,
__1,
__temp0,
__2,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action178<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, (Temporal, Span), usize),
__1: (usize, WrittenWindow, usize),
__2: (usize, ExprId, usize),
) -> ExprId
{
let __start0 = __1.0;
let __end0 = __1.2;
let __temp0 = __action71(
b,
__1,
);
let __temp0 = (__start0, __temp0, __end0);
__action22(
b,
__0,
__temp0,
__2,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action179<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, (Temporal, Span), usize),
__1: (usize, ExprId, usize),
) -> ExprId
{
let __start0 = __0.2;
let __end0 = __1.0;
let __temp0 = __action72(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action22(
b,
__0,
__temp0,
__1,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action180<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, ExprId, usize),
__1: (usize, (Temporal2, Span), usize),
__2: (usize, WrittenWindow, usize),
__3: (usize, ExprId, usize),
) -> ExprId
{
let __start0 = __2.0;
let __end0 = __2.2;
let __temp0 = __action71(
b,
__2,
);
let __temp0 = (__start0, __temp0, __end0);
__action19(
b,
__0,
__1,
__temp0,
__3,
)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits)]
fn __action181<
    'a,
>(
b: &mut Builder<'a>,
__0: (usize, ExprId, usize),
__1: (usize, (Temporal2, Span), usize),
__2: (usize, ExprId, usize),
) -> ExprId
{
let __start0 = __1.2;
let __end0 = __2.0;
let __temp0 = __action72(
b,
&__start0,
&__end0,
);
let __temp0 = (__start0, __temp0, __end0);
__action19(
b,
__0,
__1,
__temp0,
__2,
)
}

#[allow(clippy::type_complexity, dead_code)]
pub trait __ToTriple<'a, >
{
fn to_triple(self) -> Result<(usize,Kind,usize), __lalrpop_util::ParseError<usize, Kind, std::convert::Infallible>>;
}

impl<'a, > __ToTriple<'a, > for (usize, Kind, usize)
{
fn to_triple(self) -> Result<(usize,Kind,usize), __lalrpop_util::ParseError<usize, Kind, std::convert::Infallible>> {
Ok(self)
}
}
impl<'a, > __ToTriple<'a, > for Result<(usize, Kind, usize), std::convert::Infallible>
{
fn to_triple(self) -> Result<(usize,Kind,usize), __lalrpop_util::ParseError<usize, Kind, std::convert::Infallible>> {
self.map_err(|error| __lalrpop_util::ParseError::User { error })
}
}
