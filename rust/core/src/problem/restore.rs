//! Storing what was found elsewhere: a solution from a file, or the state of a saved problem.
//! Values are the caller's own, with the signs that they have in the problem. They may be NaN, as
//! those of a solve that has overflowed are.

use dashu_int::{IBig, UBig};

use super::{Axis, BasicSummary, EditError, IntegerSummary, InteriorSummary, Line, Problem};
use crate::exact::{Fraction, Values};
use crate::lp::{BasisSource, Certificate};
use crate::model::{Basis, Solution};

impl Problem {
    /// Replaces the basis and the basic solution.
    pub fn store_basic(
        &mut self,
        summary: BasicSummary,
        basis: &Basis,
        solution: &Solution,
    ) -> Result<(), EditError> {
        self.check_lengths([basis.rows.len(), basis.cols.len()])?;
        self.check_solution(solution)?;
        self.set_basis(basis);
        self.assign([&solution.row_value, &solution.col_value], |line| &mut line.value);
        self.assign([&solution.row_dual, &solution.col_dual], |line| &mut line.dual);
        (self.basic, self.exact, self.certificate) = (summary, None, None);
        Ok(())
    }

    /// Replaces the interior solution.
    pub fn store_interior(
        &mut self,
        summary: InteriorSummary,
        solution: &Solution,
    ) -> Result<(), EditError> {
        self.check_solution(solution)?;
        self.assign([&solution.row_value, &solution.col_value], |line| &mut line.interior_value);
        self.assign([&solution.row_dual, &solution.col_dual], |line| &mut line.interior_dual);
        self.interior = summary;
        Ok(())
    }

    /// Replaces the integer solution by the `values` of the rows and of the columns.
    pub fn store_integer(
        &mut self,
        summary: IntegerSummary,
        values: [&[f64]; 2],
    ) -> Result<(), EditError> {
        self.check_values(values)?;
        self.assign(values, |line| &mut line.integer_value);
        (self.integer, self.pool) = (summary, Default::default());
        Ok(())
    }

    /// Says who has chosen the basis, and whether it counts as factorized.
    pub fn store_provenance(&mut self, source: BasisSource, factorized: bool) {
        (self.basis_source, self.factorized, self.header) = (source, factorized, None);
    }

    /// Replaces the proof that there is no optimum. Only its length is checked.
    pub fn store_certificate(&mut self, certificate: Certificate) -> Result<(), EditError> {
        let (Certificate::Farkas(vector) | Certificate::Ray(vector)) = &certificate;
        let axis = if matches!(certificate, Certificate::Ray(_)) { Axis::Col } else { Axis::Row };
        if vector.len() != self.count(axis) {
            return Err(EditError::Shape);
        }
        self.keep_certificate(Some(certificate));
        Ok(())
    }

    /// Gives the stored basic solution its exact form. The `numbers` are in the order of
    /// [`super::ExactSolution::numbers`]. Each is a numerator in two's complement and a
    /// denominator, with the least significant byte first.
    pub fn store_exact(&mut self, numbers: &[(Vec<u8>, Vec<u8>)]) -> Result<(), EditError> {
        let count = self.variables().count();
        if numbers.len() != 1 + 2 * count {
            return Err(EditError::Shape);
        }
        let fraction = |(numerator, denominator): &(Vec<u8>, Vec<u8>)| {
            let denominator = Some(UBig::from_le_bytes(denominator)).filter(|d| !d.is_zero());
            let denominator = denominator.ok_or(EditError::NotFinite)?;
            Ok(Fraction::from_parts(IBig::from_le_bytes(numerator), denominator))
        };
        let mut primal = numbers[1..].iter().map(fraction).collect::<Result<Vec<_>, _>>()?;
        let dual = primal.split_off(count);
        self.keep_exact(Values { objective: fraction(&numbers[0])?, primal, dual });
        Ok(())
    }

    fn check_lengths(&self, lengths: [usize; 2]) -> Result<(), EditError> {
        let fit = lengths == [self.count(Axis::Row), self.count(Axis::Col)];
        fit.then_some(()).ok_or(EditError::Shape)
    }

    fn check_values(&self, values: [&[f64]; 2]) -> Result<(), EditError> {
        self.check_lengths(values.map(<[f64]>::len))
    }

    fn check_solution(&self, solution: &Solution) -> Result<(), EditError> {
        self.check_values([&solution.row_value, &solution.col_value])?;
        self.check_values([&solution.row_dual, &solution.col_dual])
    }

    fn assign(&mut self, values: [&[f64]; 2], field: fn(&mut Line) -> &mut f64) {
        for (lines, values) in self.lines.iter_mut().zip(values) {
            lines.update(|position, line| *field(line) = values[position]);
        }
    }
}
