//! `chigof.Result`. It is written in Rust so that making one costs no Python call.

use chigof_core::chi2::ChiSquare;
use chigof_core::{Divergence, PerClass, Test};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PyList, PyType};

use crate::Object;
use crate::errors::{Failure, Fallible};
use crate::options::{choice, significance};
use crate::{input, output};

/// The version of the pickled state. `_restore` must go on reading every earlier one.
const FORMAT: u32 = 1;

/// How the p-value was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Asymptotic,
    Exact,
    MonteCarlo,
}

impl Method {
    pub const NAMED: [(&str, Self); 3] = [
        ("asymptotic", Self::Asymptotic),
        ("exact", Self::Exact),
        ("monte-carlo", Self::MonteCarlo),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// The outcome of a test. It is immutable and pickles.
///
/// It unpacks as (statistic, df, pvalue), and prints as the calculator's screen.
/// Each per-class attribute gives a new list.
///
/// >>> from chigof import gof
/// >>> result = gof([1000, 1010, 990, 850])
/// >>> result.rejects(0.05), result.df
/// (True, 3)
/// >>> [round(z, 3) for z in result.adjusted_residuals]
/// [1.396, 1.768, 1.024, -4.187]
#[pyclass(frozen, name = "Result", module = "chigof")]
pub struct TestResult {
    test: Test,
    method: Method,
    /// One for each class of the input, dropped ones too.
    labels: Option<Py<PyAny>>,
    classes: Option<Box<Classes>>,
}

/// Where the classes of a raw sample lay.
struct Classes {
    edges: Vec<f64>,
    closed_left: bool,
    distribution: Py<PyAny>,
}

impl TestResult {
    #[inline]
    pub fn new(test: Test, method: Method, labels: Option<&Object<'_>>) -> Self {
        Self { test, method, labels: labels.map(|labels| labels.clone().unbind()), classes: None }
    }

    fn per_class<'py>(&self, py: Python<'py>, quantity: PerClass) -> Fallible<Object<'py>> {
        Ok(output::list(py, &self.test.per_class(quantity)?)?)
    }
}

fn in_python<'py>(
    result: &Bound<'py, TestResult>,
    module: &str,
    function: &str,
) -> PyResult<Object<'py>> {
    result.py().import(module)?.call_method1(function, (result,))
}

#[pymethods]
impl TestResult {
    /// The test statistic.
    #[getter]
    fn statistic(&self) -> f64 {
        self.test.statistic
    }

    /// The degrees of freedom.
    #[getter]
    fn df<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        output::integer(py, self.test.df)
    }

    /// The probability of a statistic at least this large, if the hypothesis holds.
    #[getter]
    fn pvalue(&self) -> f64 {
        self.test.pvalue
    }

    /// The natural logarithm of the p-value. An asymptotic one is right even where pvalue is 0.
    #[getter]
    fn log_pvalue(&self) -> f64 {
        match ChiSquare::new(self.test.df) {
            Ok(chi2) if self.method == Method::Asymptotic => chi2.logsf(self.test.statistic),
            _ => self.test.pvalue.ln(),
        }
    }

    /// The count in each class.
    #[getter]
    fn observed<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        output::list(py, &self.test.observed)
    }

    /// The count that each class expects, after any scaling.
    #[getter]
    fn expected<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        output::list(py, &self.test.expected)
    }

    /// Each class's term of the statistic.
    #[getter]
    fn contributions<'py>(&self, py: Python<'py>) -> Fallible<Object<'py>> {
        self.per_class(py, PerClass::Contribution)
    }

    /// Pearson's residuals: (observed - expected) / sqrt(expected).
    #[getter]
    fn residuals<'py>(&self, py: Python<'py>) -> Fallible<Object<'py>> {
        self.per_class(py, PerClass::Residual)
    }

    /// The residuals over their standard errors, so about standard normal.
    #[getter]
    fn adjusted_residuals<'py>(&self, py: Python<'py>) -> Fallible<Object<'py>> {
        self.per_class(py, PerClass::AdjustedResidual)
    }

    /// Cohen's w: sqrt(Pearson's statistic / n).
    #[getter]
    fn effect_size(&self) -> f64 {
        self.test.effect_size()
    }

    /// Each class's label, or None if the counts had none.
    #[getter]
    fn labels<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        let Some(labels) = &self.labels else { return Ok(None) };
        let kept = PyList::empty(py);
        for (position, label) in labels.bind(py).try_iter()?.enumerate() {
            if self.test.dropped.binary_search(&position).is_err() {
                kept.append(label?)?;
            }
        }
        Ok(Some(kept))
    }

    /// The class boundaries of a raw sample, from -inf to inf; else None.
    #[getter]
    fn edges<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.classes.as_ref().map(|classes| output::list(py, &classes.edges)).transpose()
    }

    /// The distribution that a raw sample was tested against, as fitted; else None.
    #[getter]
    fn distribution(&self) -> Option<&Py<PyAny>> {
        self.classes.as_ref().map(|classes| &classes.distribution)
    }

    /// Whether pvalue <= alpha.
    ///
    /// >>> from chigof import gof
    /// >>> gof([60, 40]).rejects(), gof([60, 40]).rejects(alpha=0.01)
    /// (True, False)
    #[pyo3(signature = (alpha=None), text_signature = "($self, alpha=0.05)")]
    fn rejects(&self, alpha: Option<&Object<'_>>) -> Fallible<bool> {
        Ok(self.test.pvalue <= significance(alpha)?)
    }

    /// The statistic at which the asymptotic p-value equals alpha.
    ///
    /// >>> from chigof import gof
    /// >>> round(gof([60, 40]).critical_value(), 3)
    /// 3.841
    #[pyo3(signature = (alpha=None), text_signature = "($self, alpha=0.05)")]
    fn critical_value(&self, alpha: Option<&Object<'_>>) -> Fallible<f64> {
        Ok(ChiSquare::new(self.test.df)?.isf(significance(alpha)?)?)
    }

    /// Everything in the result, as values that json.dumps writes as valid JSON.
    ///
    /// >>> from chigof import gof
    /// >>> gof([60, 40]).to_dict()["residuals"][0] > 0
    /// True
    fn to_dict<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        in_python(slf, "chigof._record", "to_dict")
    }

    /// A plain table of the classes, then the decision at level alpha in words.
    ///
    /// >>> from chigof import gof
    /// >>> print(gof({"heads": 60, "tails": 40}).summary().splitlines()[1])
    /// heads        60        50             2     1.414
    #[pyo3(signature = (alpha=None), text_signature = "($self, alpha=0.05)")]
    fn summary<'py>(slf: &Bound<'py, Self>, alpha: Option<&Object<'_>>) -> Fallible<Object<'py>> {
        let alpha = significance(alpha)?;
        Ok(slf.py().import("chigof._summary")?.call_method1("summary", (slf, alpha))?)
    }

    /// A matplotlib figure: observed against expected, and the density with its tail shaded.
    ///
    /// >>> from chigof import gof
    /// >>> len(gof([13, 10, 6, 9, 8, 14]).plot().axes)
    /// 2
    fn plot<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        in_python(slf, "chigof._plot", "plot")
    }

    fn __str__<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        in_python(slf, "chigof._display", "screen")
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (statistic, pvalue) =
            (self.statistic().into_pyobject(py)?, self.pvalue().into_pyobject(py)?);
        Ok(format!("Result(statistic={statistic}, df={}, pvalue={pvalue})", self.df(py)?))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        (self.statistic(), self.df(py)?, self.pvalue()).into_pyobject(py)?.try_iter()
    }

    fn __eq__(&self, other: &Bound<'_, Self>) -> PyResult<bool> {
        self._state(other.py())?.eq(other.get()._state(other.py())?)
    }

    fn __hash__(&self) -> u64 {
        self.test.statistic.to_bits() ^ self.test.pvalue.to_bits().rotate_left(32)
    }

    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<(Object<'py>, (Bound<'py, PyDict>,))> {
        Ok((slf.get_type().getattr("_restore")?, (slf.get()._state(slf.py())?,)))
    }

    #[getter]
    fn _method(&self) -> &'static str {
        self.method.name()
    }

    #[getter]
    fn _lambda(&self) -> f64 {
        self.test.divergence.lambda()
    }

    #[getter]
    fn _dropped(&self) -> &[usize] {
        &self.test.dropped
    }

    #[getter]
    fn _closed_left(&self) -> bool {
        self.classes.as_ref().is_some_and(|classes| classes.closed_left)
    }

    fn _expecting_below(&self, bound: f64) -> usize {
        self.test.expecting_below(bound)
    }

    #[getter]
    fn _has_low_counts(&self) -> bool {
        self.test.has_low_counts()
    }

    #[getter]
    fn _statistic_name(&self) -> Option<&'static str> {
        Divergence::NAMED
            .iter()
            .find(|named| named.1 == self.test.divergence.lambda())
            .map(|named| named.0)
    }

    /// The same result, for classes that lay between `edges`.
    fn _between(
        &self,
        edges: &Object<'_>,
        closed_left: bool,
        distribution: Py<PyAny>,
    ) -> Fallible<Self> {
        let classes = Classes { edges: input::vector(edges, "edges")?, closed_left, distribution };
        let copy = |counts: &[f64]| chigof_core::limits::collect(counts.iter().copied());
        let (observed, expected) = (copy(&self.test.observed)?, copy(&self.test.expected)?);
        let test = Test { observed, expected, dropped: self.test.dropped.clone(), ..self.test };
        Ok(Self { test, method: self.method, labels: None, classes: Some(Box::new(classes)) })
    }

    fn _state<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let state = PyDict::new(py);
        state.set_item("version", FORMAT)?;
        state.set_item("numbers", (self.test.statistic, self.test.df, self.test.pvalue))?;
        state.set_item("lambda", self.test.divergence.lambda())?;
        state.set_item("method", self.method.name())?;
        state.set_item("observed", self.observed(py)?)?;
        state.set_item("expected", self.expected(py)?)?;
        state.set_item("dropped", &self.test.dropped)?;
        state.set_item("labels", &self.labels)?;
        state.set_item("edges", self.edges(py)?)?;
        state.set_item("closed_left", self._closed_left())?;
        state.set_item("distribution", self.distribution())?;
        Ok(state)
    }

    /// Stored pickles name this method.
    #[classmethod]
    fn _restore(_class: &Bound<'_, PyType>, state: &Object<'_>) -> Fallible<Self> {
        let field = |name| state.get_item(name);
        let version = field("version")?;
        if !version.eq(FORMAT)? {
            return Err(Failure::Refused(format!(
                "this Result is stored in format {version}; upgrade chigof to open it"
            )));
        }
        let (observed, expected) = (
            input::vector(&field("observed")?, "observed")?,
            input::vector(&field("expected")?, "expected")?,
        );
        if observed.len() != expected.len() {
            return Err(Failure::Refused(
                "this stored Result is damaged: its lists differ in length".into(),
            ));
        }
        let (statistic, df, pvalue) = field("numbers")?.extract()?;
        let divergence = Divergence::new("lambda", field("lambda")?.extract()?)?;
        let dropped = field("dropped")?.extract()?;
        let test =
            Test { observed, expected, dropped, masked: 0, divergence, statistic, df, pvalue };
        let (labels, edges) = (field("labels")?, field("edges")?);
        let method = choice(&field("method")?, "method", &Method::NAMED)?;
        let result = Self::new(test, method, (!labels.is_none()).then_some(&labels));
        if edges.is_none() {
            return Ok(result);
        }
        result._between(&edges, field("closed_left")?.extract()?, field("distribution")?.unbind())
    }
}
