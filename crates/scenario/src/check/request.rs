//! The keys that ask for a measured error.

use kovaton_input::Error;

use crate::model::Request;
use crate::spec::Section;

/// Beyond the first, round-off is in the way. Beyond the second, errors have no order yet.
const ACCURACIES: std::ops::RangeInclusive<f64> = 1e-11..=0.1;
/// Nodes times Newton iterations: about a minute on one core.
const MAX_WORK: f64 = 2e10;

pub(super) fn read(root: Section) -> Result<Option<Request>, Error> {
    let verify = root.flag("verify")?;
    let Some(accuracy) = root.number("accuracy")? else {
        root.forbid(&["max_work"], "this limits the search for an `accuracy`, and none is given")?;
        return Ok(verify.then_some(Request::Verify));
    };
    let why = format_args!("must be from 1e-11 to 0.1, not {accuracy}");
    root.refuse_if(!ACCURACIES.contains(&accuracy), "accuracy", why)?;
    let max_work = root.positive("max_work")?.unwrap_or(MAX_WORK);
    Ok(Some(Request::Accuracy { accuracy, max_work }))
}
