//! The buffer protocol: other objects' memory, read in place.

use chigof_core::{Array, Element, Layout};
use pyo3::buffer::PyUntypedBuffer;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView, PyType};

/// Up to this many values, preparing to read an array in place takes longer than a copy.
const SHORT: usize = 64;

pub struct Buffer {
    view: PyUntypedBuffer,
    layout: Layout,
    /// From the lowest address that holds a value to the end of the highest.
    span: usize,
}

/// Whether its class is `numpy.ndarray`. That is known by name, so that NumPy is never imported.
pub fn is_ndarray(object: &Bound<'_, PyAny>) -> bool {
    static NDARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let (py, class) = (object.py(), object.get_type());
    if NDARRAY.get(py).is_none()
        && class.fully_qualified_name().is_ok_and(|name| name == "numpy.ndarray")
    {
        NDARRAY.get_or_init(py, || class.clone().unbind());
    }
    NDARRAY.get(py).is_some_and(|ndarray| class.is(ndarray))
}

fn is_bytes(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyBytes>() || object.is_instance_of::<PyByteArray>()
}

impl Buffer {
    /// `None` unless `object` exports real numbers in at least one dimension.
    pub fn of(object: &Bound<'_, PyAny>) -> Option<Self> {
        if object.is_none() || is_bytes(object) {
            return None;
        }
        // A memoryview supplies the strides that ctypes leaves out.
        Self::exported_by(PyMemoryView::from(object).ok()?.as_any())
    }

    /// As [`Self::of`], but only for `numpy.ndarray` itself, which has no mask or nulls to look
    /// for.
    #[inline]
    pub fn of_ndarray(object: &Bound<'_, PyAny>) -> Option<Self> {
        is_ndarray(object).then(|| Self::exported_by(object))?
    }

    /// `None` unless `object` is `bytes` or a `bytearray`.
    pub fn of_bytes(object: &Bound<'_, PyAny>) -> Option<Self> {
        is_bytes(object).then(|| Self::exported_by(object))?
    }

    /// `None` unless `object` is bytes, or an ndarray or memoryview of real numbers in one dimension.
    pub fn of_column(object: &Bound<'_, PyAny>) -> Option<Self> {
        let has_no_mask =
            is_ndarray(object) || is_bytes(object) || object.is_instance_of::<PyMemoryView>();
        let buffer = has_no_mask.then(|| Self::exported_by(object))??;
        (buffer.dimensions() == 1).then_some(buffer)
    }

    /// A copy of a short NumPy array of packed doubles or 64-bit integers, in one dimension.
    ///
    /// Reading an array through the general path takes several times as long as a test of six
    /// counts.
    #[inline]
    pub fn copy_of_short_array(object: &Bound<'_, PyAny>) -> Option<Vec<f64>> {
        let view = is_ndarray(object).then(|| PyUntypedBuffer::get(object).ok())??;
        let (&[len @ 1..=SHORT], &[8], 8) = (view.shape(), view.strides(), view.item_size()) else {
            return None;
        };
        // SAFETY: as in `array`. The shape and strides say that this many bytes follow the first.
        let items = unsafe { std::slice::from_raw_parts(view.buf_ptr().cast::<[u8; 8]>(), len) };
        let values = match view.format().to_bytes() {
            b"d" => Some(items.iter().map(|&item| f64::from_ne_bytes(item)).collect()),
            b"l" | b"q" => {
                Some(items.iter().map(|&item| i64::from_ne_bytes(item) as f64).collect())
            }
            _ => None,
        };
        view.release(object.py());
        values
    }

    pub fn dimensions(&self) -> usize {
        self.layout.axes.len()
    }

    fn exported_by(object: &Bound<'_, PyAny>) -> Option<Self> {
        let view = PyUntypedBuffer::get(object).ok()?;
        if view.dimensions() == 0 || view.suboffsets().is_some() {
            return None;
        }
        let (element, swapped) = parse_format(view.format().to_bytes(), view.item_size())?;
        let axes = view.shape().iter().copied().zip(view.strides().iter().copied()).collect();
        let mut layout = Layout { element, swapped, origin: 0, axes };
        let extent = layout.extent()?;
        layout.origin = extent.start.unsigned_abs();
        let span = extent.end.checked_sub(extent.start)?.unsigned_abs();
        Some(Self { view, layout, span })
    }

    pub fn array(&self, name: &'static str) -> chigof_core::Result<Array<'_>> {
        let lowest = self.view.buf_ptr().cast::<u8>().wrapping_sub(self.layout.origin);
        let bytes = if self.span == 0 {
            &[]
        } else {
            // SAFETY: the slice runs from the lowest item to the end of the highest. For a strided
            // view it includes the gaps between the items, such as the other columns of a table.
            // Items and gaps lie in one allocation, which the exporter keeps alive while `view` is
            // held. The core loads only the items, so the gaps may hold anything.
            //
            // Nothing may write to the slice during the call, and that includes the gaps. This
            // cannot be checked, so docs/limits.md requires it of the caller for the array and
            // for the array that it is a view of.
            unsafe { std::slice::from_raw_parts(lowest, self.span) }
        };
        Array::new(name, bytes, self.layout.clone())
    }

    /// The values of a writable C-contiguous float64 array.
    ///
    /// # Safety
    /// Its values must be initialised, and nothing else may read or write it while the slice lives.
    pub unsafe fn doubles_mut(&mut self) -> Option<&mut [f64]> {
        let start = self.view.buf_ptr().cast::<f64>();
        let fits = self.layout.element == Element::F64
            && !self.layout.swapped
            && self.view.is_c_contiguous();
        if self.span == 0 {
            return Some(&mut []);
        }
        // SAFETY: type, alignment, contiguity and writability are checked here, and the caller
        // vouches for the rest.
        (fits && start.is_aligned() && !self.view.readonly())
            .then(|| unsafe { std::slice::from_raw_parts_mut(start, self.view.item_count()) })
    }
}

/// PyO3's own check mistakes some byte-order marks, so the format is read here.
fn parse_format(format: &[u8], size: usize) -> Option<(Element, bool)> {
    let (swapped, code) = match *format {
        [code] | [b'@' | b'=' | b'^', code] => (false, code),
        [b'<', code] => (cfg!(target_endian = "big"), code),
        [b'>' | b'!', code] => (cfg!(target_endian = "little"), code),
        _ => return None,
    };
    let family: &[Element] = match code {
        b'?' => &[Element::Bool],
        b'b' | b'h' | b'i' | b'l' | b'q' | b'n' => {
            &[Element::I8, Element::I16, Element::I32, Element::I64]
        }
        b'B' | b'H' | b'I' | b'L' | b'Q' | b'N' => {
            &[Element::U8, Element::U16, Element::U32, Element::U64]
        }
        b'e' | b'f' | b'd' => &[Element::F16, Element::F32, Element::F64],
        _ => return None,
    };
    Some((*family.iter().find(|element| element.size() == size)?, swapped))
}
