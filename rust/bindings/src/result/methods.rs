//! What Python sees of a `Result`.

use chigof_core::PerClass;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PySequence, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::{TestResult, stored};
use crate::errors::Fallible;
use crate::options::significance;
use crate::{Object, output, python};

impl TestResult {
    fn per_class<'py>(&self, py: Python<'py>, quantity: PerClass) -> Fallible<Object<'py>> {
        Ok(output::list(py, &self.report.per_class(quantity)?)?)
    }
}

#[pymethods]
impl TestResult {
    /// The test statistic.
    #[getter]
    fn statistic(&self) -> f64 {
        self.report.test.statistic
    }

    /// The degrees of freedom.
    #[getter]
    fn df<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        output::integer(py, self.report.test.df)
    }

    /// The probability of a statistic at least this large, if the hypothesis holds.
    #[getter]
    fn pvalue(&self) -> f64 {
        self.report.test.pvalue
    }

    /// The natural logarithm of the p-value. An asymptotic one is right even where pvalue is 0.
    #[getter]
    fn log_pvalue(&self) -> f64 {
        self.report.log_pvalue()
    }

    /// The count in each class.
    #[getter]
    fn observed<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        output::list(py, &self.report.test.observed)
    }

    /// The count that each class expects, after any scaling.
    #[getter]
    fn expected<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        output::list(py, &self.report.test.expected)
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

    /// The residuals over their standard errors: about standard normal, if nothing was fitted.
    #[getter]
    fn adjusted_residuals<'py>(&self, py: Python<'py>) -> Fallible<Object<'py>> {
        self.per_class(py, PerClass::AdjustedResidual)
    }

    /// Cohen's w: sqrt(Pearson's statistic / n).
    #[getter]
    fn effect_size(&self) -> f64 {
        self.report.effect_size()
    }

    /// Each class's label, or None if the counts had none.
    #[getter]
    fn labels<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let Some(labels) = &self.labels else { return Ok(None) };
        let all = labels.bind(py).cast::<PySequence>()?.to_list()?;
        let dropped = &self.report.test.dropped;
        let is_kept = |(position, _): &(usize, _)| dropped.binary_search(position).is_err();
        let kept = all.iter().enumerate().filter(is_kept).map(|(_, label)| label);
        output::objects(py, kept).map(Some)
    }

    /// The class boundaries of a raw sample, from -inf to inf, and otherwise None.
    #[getter]
    fn edges<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let edges = &self.report.edges;
        (!edges.is_empty()).then(|| output::list(py, edges)).transpose()
    }

    /// The distribution that a raw sample was tested against, as fitted, and otherwise None.
    #[getter]
    fn distribution(&self) -> Option<&Py<PyAny>> {
        self.distribution.as_ref()
    }

    /// The unit of rounding that the test allowed for; None if it took the values as exact.
    #[getter]
    fn resolution(&self) -> Option<f64> {
        self.report.resolution
    }

    /// Whether pvalue <= alpha.
    ///
    /// >>> from chigof import gof
    /// >>> gof([60, 40]).rejects(), gof([60, 40]).rejects(alpha=0.01)
    /// (True, False)
    #[pyo3(signature = (alpha=None), text_signature = "($self, alpha=0.05)")]
    fn rejects(&self, alpha: Option<&Object<'_>>) -> Fallible<bool> {
        Ok(self.report.test.pvalue <= significance(alpha)?)
    }

    /// The statistic at which the asymptotic p-value equals alpha.
    ///
    /// >>> from chigof import gof
    /// >>> round(gof([60, 40]).critical_value(), 3)
    /// 3.841
    #[pyo3(signature = (alpha=None), text_signature = "($self, alpha=0.05)")]
    fn critical_value(&self, alpha: Option<&Object<'_>>) -> Fallible<f64> {
        Ok(self.report.critical_value(significance(alpha)?)?)
    }

    /// Everything in the result, as values that json.dumps writes as valid JSON.
    ///
    /// >>> from chigof import gof
    /// >>> gof([60, 40]).to_dict()["residuals"][0] > 0
    /// True
    fn to_dict<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        python::TO_DICT.call(slf.py(), (slf, stored::how(slf.py(), slf.get())?))
    }

    /// The classes as a dict of equally long lists, which pandas and Polars take as it is.
    ///
    /// Its keys are class, observed, expected, contribution, residual and adjusted_residual.
    /// For two samples, second has the second's counts.
    ///
    /// >>> from chigof import gof
    /// >>> table = gof({"heads": 60, "tails": 40}).table()
    /// >>> table["class"], table["contribution"]
    /// (['heads', 'tails'], [2.0, 2.0])
    fn table<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        python::TABLE.call(slf.py(), (slf, stored::how(slf.py(), slf.get())?))
    }

    fn _repr_html_<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        python::HTML.call(slf.py(), (slf, stored::how(slf.py(), slf.get())?))
    }

    /// A table of the classes in text, then the decision at level alpha in words.
    ///
    /// >>> from chigof import gof
    /// >>> print(gof({"heads": 60, "tails": 40}).summary().splitlines()[1])
    /// heads        60        50             2     1.414
    #[pyo3(signature = (alpha=None), text_signature = "($self, alpha=0.05)")]
    fn summary<'py>(slf: &Bound<'py, Self>, alpha: Option<&Object<'_>>) -> Fallible<Object<'py>> {
        let alpha = significance(alpha)?;
        Ok(python::SUMMARY.call(slf.py(), (slf, stored::how(slf.py(), slf.get())?, alpha))?)
    }

    /// A matplotlib figure: observed against expected, and the density with its tail shaded.
    ///
    /// Measurements are drawn as a histogram under the model's curve.
    /// Given ax, it draws the counts alone on those axes, and returns them.
    ///
    /// >>> from chigof import gof
    /// >>> len(gof([13, 10, 6, 9, 8, 14]).plot().axes)
    /// 2
    #[pyo3(signature = (ax=None))]
    fn plot<'py>(slf: &Bound<'py, Self>, ax: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        python::PLOT.call(slf.py(), (slf, stored::how(slf.py(), slf.get())?, ax))
    }

    fn __str__(&self) -> String {
        self.report.screen()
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
        let [one, other] = [self, other.get()].map(|result| {
            let state = stored::state(other.py(), result)?;
            // This flag only adds a remark to the summary, so it does not affect equality.
            state.del_item("only_seen").map(|()| state)
        });
        one?.eq(other?)
    }

    /// Like a tuple, a result is immutable, so the garbage collector never needs to clear it to
    /// break a cycle.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.labels)?;
        visit.call(&self.distribution)
    }

    fn __hash__(&self) -> u64 {
        self.report.test.statistic.to_bits() ^ self.report.test.pvalue.to_bits().rotate_left(32)
    }

    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<(Object<'py>, (Bound<'py, PyDict>,))> {
        Ok((slf.get_type().getattr("_restore")?, (stored::state(slf.py(), slf.get())?,)))
    }

    /// Stored pickles name this method.
    #[classmethod]
    fn _restore(_class: &Bound<'_, PyType>, state: &Object<'_>) -> Fallible<Self> {
        stored::restore(state)
    }
}
