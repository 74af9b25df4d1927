//! Reads logs, tables and recordings as named signals at exact times.
//!
//! ```
//! use mstlo_logs::{Event, Input, Log, Request, Signal};
//!
//! let text = "Time [ms];Speed (km/h)\n0;12,5\n500;\n1000;14\n";
//! let request = Request {
//!     signals: vec![Signal::number("speed")],
//!     ..Request::default()
//! };
//! let mut log = Log::open(Input::reader("drive", text.as_bytes()), request);
//! let mut speeds = Vec::new();
//! while let Some(event) = log.next()? {
//!     if let Event::Rows(batch) = event {
//!         speeds.extend_from_slice(batch.column(0));
//!     }
//! }
//! assert_eq!(speeds, [12.5, 12.5, 14.0]);
//! # Ok::<(), mstlo_logs::Error>(())
//! ```
//!
//! Delimited text, JSON and ULog need no feature, gzipped or not.
//!
//! | Feature | Adds |
//! |---|---|
//! | `arrow` | Arrow record batches as a log |
//! | `parquet-files` | Parquet files |
//! | `parquet` | Both of those |
//! | `xlsx` | Workbooks |
//! | `zstd` | Logs that are compressed with zstd |
//! | `bags` | ROS 2 bags |
//! | `mdf` | MDF 4 |
//! | `can` | CAN logs, with DBC files |
//! | `modelica` | The results of Dymola and OpenModelica |
//! | `ardupilot`, `vcd`, `tdms` | ArduPilot's logs, value change dumps and TDMS |
//! | `zones` | The IANA time zones |
//! | `formats` | All of these but `arrow`, which is slow to build |
//! | `all` | All of these |

// Each floor uses only those before it: `times`, `names`, `cells`, `table`, `columns`, `rows`,
// `recordings`, `arrow` and `formats`. `read` and `inspect` join them.
#[cfg(feature = "arrow")]
pub mod arrow;
mod batch;
mod cells;
mod codes;
mod columns;
mod context;
mod description;
mod error;
mod event;
mod float32;
mod formats;
mod input;
mod inspect;
mod log;
mod names;
mod options;
mod pattern;
mod place;
mod read;
mod recordings;
mod request;
mod rows;
#[doc(hidden)]
pub mod spool;
mod table;
#[doc(hidden)]
pub mod text;
mod times;
mod topic;
mod vocabulary;
mod warning;

pub use batch::Batch;
pub use cells::{SignalSummary, ValueType};
pub use codes::CODES;
pub use description::Description;
pub use error::{Error, ErrorKind};
pub use event::{Event, Facts, Item, Stale};
pub use float32::{widen, widen_all, widen_half};
pub use input::{Input, display_name, is_stdin};
pub use inspect::{inspect, inspect_for, inspect_matching, inspect_with};
pub use log::{Delivery, Log, MessageLog};
pub use names::time_names::unit_in_time_name;
pub use options::{HeaderLine, Invalid, LogOptions, Mark, ReadOptions, Repeats};
pub use recordings::is_recording_folder;
pub use request::{Kind, Progress, Request, Signal};
pub use rows::{Message, Reading};
#[doc(hidden)]
pub use table::column::counts_to_nanos;
pub use text::Hint;
pub use times::date::DateOrder;
pub use times::{DAY, HOUR, MINUTE, SECOND, StyledTime, TimeStyle};
pub use topic::TopicSummary;
pub use vocabulary::Vocabulary;
pub use warning::Warning;
