//! Reads a request's path, query and headers, with errors that name the parameter.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{FromRequestParts, Path};
use axum::http::request::Parts;
use axum::http::{HeaderMap, Uri};

use super::app::App;
use super::keys::Owner;
use super::problem::{Place, Problem};
use crate::solver::unknown;

const LONGEST_WAIT_S: f64 = 3600.0;

/// The job's id.
#[derive(utoipa::IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
pub struct JobId(
    /// The job's id.
    pub String,
);

/// Every route of one job takes this, so none can show another owner's.
impl FromRequestParts<Arc<App>> for JobId {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Problem> {
        let Path(id) = Path::<String>::from_request_parts(parts, app)
            .await
            .map_err(|_| Problem::no_such_job())?;
        let Owner(owner) = parts.extensions.get().ok_or_else(Problem::no_such_job)?;
        let is_own = app.keys.is_none() || app.jobs.store.is_owned_by(&id, owner).await?;
        is_own.then_some(Self(id)).ok_or_else(Problem::no_such_job)
    }
}

pub struct Query(Vec<(String, String)>);

impl Query {
    /// Refuses unknown names, since a mistyped `dry_run` or filter must not pass unnoticed.
    /// Names that start with `_` are cache busters.
    pub fn parse(uri: &Uri, known: &[&str]) -> Result<Self, Problem> {
        let mut pairs: Vec<(String, String)> =
            serde_urlencoded::from_str(uri.query().unwrap_or_default())
                .map_err(|error| Problem::parameter(Place::Query, "", error.to_string()))?;
        pairs.retain(|(name, _)| !name.starts_with('_'));
        for (index, (name, _)) in pairs.iter().enumerate() {
            if !known.contains(&name.as_str()) {
                return Err(Problem::parameter(
                    Place::Query,
                    name,
                    unknown("parameter", name, known),
                ));
            }
            if pairs[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(Problem::parameter(Place::Query, name, "is given twice"));
            }
        }
        Ok(Self(pairs))
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(given, _)| given == name)
            .map(|(_, value)| value.as_str())
    }

    /// One of `choices`, by its name in any case.
    pub fn choice<T: Copy>(
        &self,
        name: &str,
        choices: &[T],
        name_of: impl Fn(T) -> &'static str,
    ) -> Result<Option<T>, Problem> {
        let choose = |given: &str| {
            choices
                .iter()
                .copied()
                .find(|&choice| name_of(choice).eq_ignore_ascii_case(given))
                .ok_or_else(|| {
                    let known: Vec<_> = choices.iter().map(|&choice| name_of(choice)).collect();
                    Problem::parameter(Place::Query, name, unknown("value", given, &known))
                })
        };
        self.text(name).map(choose).transpose()
    }

    pub fn yes_or_no(&self, name: &str) -> Result<Option<bool>, Problem> {
        self.choice(
            name,
            &[true, false],
            |flag| if flag { "true" } else { "false" },
        )
    }

    /// False if absent.
    pub fn flag(&self, name: &str) -> Result<bool, Problem> {
        Ok(self.yes_or_no(name)? == Some(true))
    }

    /// What `read` makes of the value; `rule` is the error if it makes nothing of it.
    pub fn read<T>(
        &self,
        name: &str,
        rule: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Problem> {
        self.text(name)
            .map(|given| read(given).ok_or_else(|| Problem::parameter(Place::Query, name, rule)))
            .transpose()
    }
}

/// The items of a header that holds a list, however many lines it takes.
pub fn header_items<'a>(headers: &'a HeaderMap, name: &str) -> impl Iterator<Item = &'a str> {
    let lines = headers
        .get_all(name)
        .into_iter()
        .filter_map(|line| line.to_str().ok());
    lines
        .flat_map(|line| line.split(','))
        .map(str::trim)
        .filter(|item| !item.is_empty())
}

/// The `wait` of a `Prefer` header. RFC 7240 has a server ignore what it does not understand.
pub fn preferred_wait(headers: &HeaderMap) -> Option<Duration> {
    header_items(headers, "prefer").find_map(|preference| {
        let (name, value) = preference.split(';').next()?.split_once('=')?;
        let seconds: f64 = value.trim().trim_matches('"').parse().ok()?;
        let is_wait = name.trim().eq_ignore_ascii_case("wait") && seconds >= 0.0;
        is_wait.then(|| Duration::from_secs_f64(seconds.min(LONGEST_WAIT_S)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_is_found_among_other_preferences_and_nonsense_is_ignored() {
        let wait = |value: &str| {
            preferred_wait(&HeaderMap::from_iter([(
                "prefer".parse().unwrap(),
                value.parse().unwrap(),
            )]))
        };
        assert_eq!(
            wait("respond-async, Wait = \"5\"; x=1"),
            Some(Duration::from_secs(5))
        );
        assert_eq!(wait("wait=1e300"), Some(Duration::from_secs(3600)));
        assert_eq!(
            [
                wait("wait=-1"),
                wait("wait=NaN"),
                wait("wait"),
                wait("await=3")
            ],
            [None; 4]
        );
    }
}
