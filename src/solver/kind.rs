//! Hides each solver's own types, so that the rest of the service treats all kinds alike.

use std::sync::Arc;

use serde_json::Value;
use serde_json::value::RawValue;
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::audit::Purpose;
use super::check::{self, Judged};
use super::failure::Unsolved;
use super::handle::Handle;
use super::input::{self, Invalid, OrderField, Reader, ShapeField};
use super::interface::Solver;
use super::report::{Report, StoredResult};
use super::supervisor::{self, Terms};
use crate::geometry::drawing::Drawing;
use crate::geometry::scene::Scene;

type NamedSchemas = Vec<(String, RefOr<Schema>)>;
type Validate = fn(&RawValue, &mut Reader) -> Result<Arc<dyn Instance>, Invalid>;

/// An entry in the list of kinds.
pub struct Kind {
    pub name: &'static str,
    pub purpose: &'static str,
    pub example: &'static str,
    /// Adds the kind's schemas, and returns the names of its input's and its solution's.
    pub add_schemas: fn(&mut NamedSchemas) -> [String; 2],
    /// The fields of an input that hold shapes.
    pub shape_fields: fn(&Value) -> Vec<ShapeField>,
    pub order: Option<OrderField>,
    /// The field of an input that holds a mesh.
    pub surface: Option<&'static str>,
    pub(super) validate: Validate,
}

impl Kind {
    pub const fn of<S: Solver>() -> Self {
        Self {
            name: S::KIND,
            purpose: S::PURPOSE,
            example: S::EXAMPLE,
            add_schemas: |all| [add_schema::<S::Input>(all), add_schema::<S::Solution>(all)],
            shape_fields: S::shape_fields,
            order: S::ORDER,
            surface: S::SURFACE,
            validate: |text, reader| {
                let input = input::parse_object(text.get(), "/input")?;
                Ok(Arc::new(S::validate(input, reader)?))
            },
        }
    }
}

fn add_schema<T: ToSchema>(all: &mut NamedSchemas) -> String {
    all.push((T::name().into(), <T as PartialSchema>::schema()));
    T::schemas(all);
    T::name().into()
}

/// A validated instance of any kind.
pub(super) trait Instance: Send + Sync {
    fn run(
        self: Arc<Self>,
        terms: Terms,
        handle: &Arc<Handle>,
        earlier: Option<StoredResult>,
        on_better: &dyn Fn(Report),
    ) -> Result<Report, Unsolved>;

    fn judge(&self, layout: &RawValue, pointer: &str, purpose: Purpose) -> Result<Judged, Invalid>;

    fn drawing(&self, solution: &RawValue) -> serde_json::Result<Drawing>;

    fn scene_of(&self, solution: &RawValue) -> serde_json::Result<Option<Scene>>;
}

impl<S: Solver> Instance for S {
    fn run(
        self: Arc<Self>,
        terms: Terms,
        handle: &Arc<Handle>,
        earlier: Option<StoredResult>,
        on_better: &dyn Fn(Report),
    ) -> Result<Report, Unsolved> {
        supervisor::run(self, terms, handle, earlier, on_better)
    }

    fn judge(&self, layout: &RawValue, pointer: &str, purpose: Purpose) -> Result<Judged, Invalid> {
        check::judge(self, layout, pointer, purpose)
    }

    fn drawing(&self, solution: &RawValue) -> serde_json::Result<Drawing> {
        Ok(self.draw(&serde_json::from_str(solution.get())?))
    }

    fn scene_of(&self, solution: &RawValue) -> serde_json::Result<Option<Scene>> {
        Ok(self.scene(&serde_json::from_str(solution.get())?))
    }
}
