//! A borrowed array of any shape, stride, type and byte order.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::CHUNK;
use super::element::{Element, Run};
use crate::{Error, MASKED, Result};

/// Where an array's values lie among its bytes.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The type of each value.
    pub element: Element,
    /// Whether the byte order is the opposite of this machine's.
    pub swapped: bool,
    /// The offset of the first value.
    pub origin: usize,
    /// The length of each axis, and the bytes from one value to the next along it.
    pub axes: Vec<(usize, isize)>,
}

impl Layout {
    /// Values that follow one another, last axis fastest.
    pub fn contiguous(element: Element, shape: &[usize]) -> Self {
        let mut axes: Vec<_> = shape.iter().map(|&len| (len, 0)).collect();
        let mut stride = element.size() as isize;
        for axis in axes.iter_mut().rev() {
            axis.1 = stride;
            stride = stride.saturating_mul(axis.0 as isize);
        }
        Self { element, swapped: false, origin: 0, axes }
    }

    /// The bytes that hold values, counted from the first value. `None` on overflow.
    #[doc(hidden)]
    pub fn extent(&self) -> Option<Range<isize>> {
        if self.axes.iter().any(|&(len, _)| len == 0) {
            return Some(0..0);
        }
        let mut extent = 0isize..self.element.size() as isize;
        for &(len, stride) in &self.axes {
            let end = if stride < 0 { &mut extent.start } else { &mut extent.end };
            *end = end.checked_add(stride.checked_mul(isize::try_from(len - 1).ok()?)?)?;
        }
        Some(extent)
    }
}

/// An array, read in C order as float64. It is never copied whole.
#[derive(Clone)]
pub struct Array<'a> {
    name: &'static str,
    bytes: &'a [u8],
    layout: Layout,
    len: usize,
    /// The axes, joined where they continue one another, so that runs are as long as can be.
    joined: Vec<(usize, isize)>,
    mask: Option<Box<Array<'a>>>,
}

impl<'a> Array<'a> {
    /// `name` stands for the array in errors. Returns an error for a layout that reaches outside
    /// `bytes`.
    pub fn new(name: &'static str, bytes: &'a [u8], layout: Layout) -> Result<Self> {
        let inside =
            |offset| layout.origin.checked_add_signed(offset).is_some_and(|at| at <= bytes.len());
        let len = layout
            .axes
            .iter()
            .try_fold(1isize, |len, axis| len.checked_mul(isize::try_from(axis.0.max(1)).ok()?));
        if len.is_none() || !layout.extent().is_some_and(|all| inside(all.start) && inside(all.end))
        {
            return Err(Error::Argument {
                name,
                problem: "has a shape that its memory cannot hold",
            });
        }
        let mut joined: Vec<(usize, isize)> = Vec::new();
        for &(len, stride) in layout.axes.iter().filter(|axis| axis.0 != 1) {
            match joined.last_mut() {
                Some(outer) if stride.checked_mul(len as isize) == Some(outer.1) => {
                    *outer = (outer.0 * len, stride)
                }
                _ => joined.push((len, stride)),
            }
        }
        let len = layout.axes.iter().map(|axis| axis.0).product();
        Ok(Self { name, bytes, layout, len, joined, mask: None })
    }

    /// A list of doubles.
    pub fn from_slice(name: &'static str, values: &'a [f64]) -> Self {
        let layout = Layout::contiguous(Element::F64, &[values.len()]);
        let (bytes, joined) = (bytemuck::cast_slice(values), layout.axes.clone());
        Self { name, bytes, layout, len: values.len(), joined, mask: None }
    }

    /// Doubles in C order, as an array of that `shape`.
    pub fn from_doubles(name: &'static str, values: &'a [f64], shape: &[usize]) -> Result<Self> {
        Self::new(name, bytemuck::cast_slice(values), Layout::contiguous(Element::F64, shape))
    }

    /// Values read as [`MASKED`] wherever `mask` is not 0.
    pub fn with_mask(self, mask: Self) -> Result<Self> {
        Ok(Self { mask: Some(Box::new(mask.broadcast_to(&self.shape())?)), ..self })
    }

    /// The name that errors use.
    #[doc(hidden)]
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The type in which values are stored.
    #[doc(hidden)]
    pub fn element(&self) -> Element {
        self.layout.element
    }

    /// The length of each axis.
    pub fn shape(&self) -> Vec<usize> {
        self.layout.axes.iter().map(|axis| axis.0).collect()
    }

    /// The number of axes.
    #[doc(hidden)]
    pub fn dimensions(&self) -> usize {
        self.layout.axes.len()
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// A copy of all values.
    pub fn to_vec(&self) -> Result<Vec<f64>> {
        let mut values = crate::limits::with_room(self.len)?;
        let mut scratch = Vec::new();
        for range in crate::threads::blocks(0..self.len, CHUNK) {
            values.extend_from_slice(self.read(range, &mut scratch));
        }
        Ok(values)
    }

    /// A view that repeats the values to fill `shape`, by NumPy's broadcasting rules.
    pub(crate) fn broadcast_to(&self, shape: &[usize]) -> Result<Self> {
        let mut axes: Vec<_> = shape.iter().map(|&len| (len, 0)).collect();
        for (axis, &own) in axes.iter_mut().rev().zip(self.layout.axes.iter().rev()) {
            if own.0 == axis.0 {
                *axis = own;
            } else if own.0 != 1 {
                return Err(Error::Argument { name: self.name, problem: "does not broadcast" });
            }
        }
        self.with_axes(axes, |mask| mask.broadcast_to(shape))
    }

    /// A view with the axes in the given `order`.
    pub(crate) fn transposed(&self, order: &[usize]) -> Result<Self> {
        let axes = order.iter().map(|&axis| self.layout.axes[axis]).collect();
        self.with_axes(axes, |mask| mask.transposed(order))
    }

    fn with_axes(
        &self,
        axes: Vec<(usize, isize)>,
        same_change: impl Fn(&Self) -> Result<Self>,
    ) -> Result<Self> {
        let mask = self.mask.as_deref().map(same_change).transpose()?.map(Box::new);
        Ok(Self { mask, ..Self::new(self.name, self.bytes, Layout { axes, ..self.layout })? })
    }

    /// The bytes from one value to the next in reading order.
    pub(crate) fn step(&self) -> usize {
        self.joined.last().map_or(0, |axis| axis.1.unsigned_abs())
    }

    /// Whether the given number of leading `axes` only repeat the values, as in broadcasting.
    pub(crate) fn repeats_along_first(&self, axes: usize) -> bool {
        self.layout.axes.iter().take(axes).all(|&(len, stride)| len == 1 || stride == 0)
            && self.mask.as_ref().is_none_or(|mask| mask.repeats_along_first(axes))
    }

    /// The values in `range`: in place if they are native doubles, else converted into `scratch`.
    pub(crate) fn read<'s>(&'s self, range: Range<usize>, scratch: &'s mut Vec<f64>) -> &'s [f64] {
        if let Some(values) = self.in_place(Element::F64, range.clone()) {
            return values;
        }
        scratch.resize(range.len(), 0.0);
        self.fill(range.start, scratch);
        scratch
    }

    /// The values in `range`, if they are stored as a plain slice of `element`, which `T` must match.
    pub(crate) fn in_place<T: bytemuck::Pod>(
        &self,
        element: Element,
        range: Range<usize>,
    ) -> Option<&[T]> {
        if self.element() != element
            || self.layout.swapped
            || self.mask.is_some()
            || self.is_empty()
        {
            return None;
        }
        let ((run, len), size) = (self.run_at(range.start), element.size());
        let is_slice = run.stride == size as isize && len >= range.len();
        bytemuck::try_cast_slice(is_slice.then(|| &run.bytes[run.offset..][..size * range.len()])?)
            .ok()
    }

    /// Converts the values from `start` on into `out`.
    pub(crate) fn fill(&self, start: usize, out: &mut [f64]) {
        let mut done = 0;
        while done < out.len() {
            let (run, len) = self.run_at(start + done);
            let end = out.len().min(done + len);
            self.element().decode(run, &mut out[done..end]);
            done = end;
        }
        if let Some(mask) = &self.mask {
            mask.hide(start, out);
        }
    }

    fn hide(&self, start: usize, values: &mut [f64]) {
        let mut scratch = Vec::new();
        let flags = self.read(start..start + values.len(), &mut scratch);
        for (value, &flag) in values.iter_mut().zip(flags) {
            *value = if flag == 0.0 { *value } else { MASKED };
        }
    }

    /// The run that starts at `index`, and how many values it holds.
    fn run_at(&self, mut index: usize) -> (Run<'a>, usize) {
        let (mut offset, mut innermost) = (self.layout.origin, None);
        for &(len, stride) in self.joined.iter().rev() {
            // The first run needs no division, which would cost as much as converting dozens of
            // values.
            let (outer, along) = if index < len { (0, index) } else { (index / len, index % len) };
            innermost.get_or_insert((stride, len - along));
            (offset, index) = (offset.wrapping_add_signed(along as isize * stride), outer);
        }
        let (stride, left) = innermost.unwrap_or((0, 1));
        (Run { bytes: self.bytes, offset, stride, swapped: self.layout.swapped }, left)
    }

    /// Returns an error for the first value that is not `allowed`.
    pub(crate) fn require(&self, allowed: &dyn Fn(f64) -> bool, rule: &'static str) -> Result<()> {
        let mut scratch = Vec::new();
        for range in crate::threads::blocks(0..self.len, CHUNK) {
            let values = self.read(range.clone(), &mut scratch);
            if let Some(at) = values.iter().position(|&value| !allowed(value)) {
                return Err(self.error_at(range.start + at, values[at], rule));
            }
        }
        Ok(())
    }

    pub(crate) fn error_at(&self, index: usize, value: f64, rule: &'static str) -> Error {
        Error::Value { name: self.name, index: unravel(index, &self.shape()), value, rule }
    }
}

/// The position along each axis of the value at `index` in C order.
pub(crate) fn unravel(mut index: usize, shape: &[usize]) -> Vec<usize> {
    let mut position = shape.to_vec();
    for along in position.iter_mut().rev() {
        (*along, index) = (index % *along, index / *along);
    }
    position
}

/// The shape to which two arrays broadcast by NumPy's rules.
#[doc(hidden)]
pub fn broadcast_shape(first: &Array<'_>, second: &Array<'_>) -> Result<Vec<usize>> {
    let shapes = [first.shape(), second.shape()];
    let longer = usize::from(shapes[1].len() > shapes[0].len());
    let mut shape = shapes[longer].clone();
    for (len, &other) in shape.iter_mut().rev().zip(shapes[1 - longer].iter().rev()) {
        if *len == 1 {
            *len = other;
        } else if other != 1 && other != *len {
            return Err(Error::Shapes { names: [first.name, second.name], shapes });
        }
    }
    Ok(shape)
}
