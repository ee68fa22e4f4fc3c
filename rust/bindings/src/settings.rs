//! Reading the parameters of a solve, which Python has checked.

/// The field `name` of a `glprs._params.fields.Settings`, as the type that the caller expects.
/// `None` leaves a choice to the solver, or means no limit.
///
/// `setting!(settings.name)` returns early with the error if the field is missing.
macro_rules! setting {
    ($settings:ident.$name:ident $(as $kind:ty)?) => {
        $settings.getattr(pyo3::intern!($settings.py(), stringify!($name)))?.extract$(::<$kind>)?()?
    };
}

pub(crate) use setting;
