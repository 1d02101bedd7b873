//! A job's result in each format, and its request.

use axum::http::header::{
    CACHE_CONTROL, CONTENT_DISPOSITION, CONTENT_TYPE, VARY, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};

use super::app::{App, AppState};
use super::parameters::{JobId, Query, header_items};
use super::problem::{Place, Problem};
use super::{download, earlier};
use crate::formats::{BadSheet, Format, Output, TooLarge};
use crate::jobs::Job;
use crate::kinds;
use crate::solver::{Envelope, StoredResult};

/// Get a job's result
///
/// While the job runs, this is the best result so far. Every result has passed its kind's verifier.
#[utoipa::path(get, path = "/v1/jobs/{id}/result", tag = "jobs",
    params(
        JobId,
        ("format" = Option<Format>, Query, description = "If absent, `Accept` decides; JSON by default."),
        ("bom" = Option<bool>, Query,
            description = "Start a CSV with a byte-order mark, by which a spreadsheet knows that it is UTF-8."),
        ("sheet" = Option<usize>, Query,
            description = "Give this sheet alone, from 0, as a DXF or SVG to cut: at the origin, with only its outline and its parts."),
        ("picture" = Option<bool>, Query, description = "Make the SVG of one `sheet` a tinted picture to look at, and no file to cut."),
    ),
    responses(
        (status = OK, description = "The result.", headers(
            ("Tilewright-Warnings" = String, description = "In a format other than JSON, the result's warnings, if it has any, as a JSON list."),
        ), content(
            (StoredResult = "application/json"),
            (String = "image/svg+xml"),
            (String = "image/vnd.dxf"),
            (Object = "application/geo+json"),
            (String = "text/csv"),
            (String = "application/zip"),
            (String = "model/gltf-binary"),
        )),
        (status = NOT_FOUND, description = "There is no such job."),
        (status = NOT_ACCEPTABLE, description = "`Accept` allows none of the formats."),
        (status = CONFLICT, description = "The job has no result."),
        (status = UNPROCESSABLE_ENTITY, description = "A parameter is wrong."),
    ),
)]
pub async fn get_result(
    app: AppState,
    JobId(id): JobId,
    uri: Uri,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let query = Query::parse(&uri, &["format", "bom", "sheet", "picture"])?;
    let named = query.choice("format", &Format::ALL, Format::name)?;
    let format = named.or_else(|| negotiate(&headers)).ok_or_else(|| {
        let offered = Format::ALL.map(Format::media_type).join(", ");
        Problem::new(
            StatusCode::NOT_ACCEPTABLE,
            format!("Accept allows none of {offered}"),
        )
    })?;
    let output = output(&query, format)?;
    let job = app
        .jobs
        .store
        .job(&id)
        .await?
        .ok_or_else(Problem::no_such_job)?;
    check_kind(format, &job.kind)?;
    let Some(result) = app.jobs.store.result(&id).await? else {
        let cause = job
            .error
            .map(|error| format!(": {error}"))
            .unwrap_or_default();
        let detail = format!(
            "the job has no result; its status is {}{cause}",
            job.status.name()
        );
        return Err(Problem::new(StatusCode::CONFLICT, detail));
    };
    as_file(&app, &job, result, output).await
}

/// From the parameters `bom` and `sheet`.
pub fn output(query: &Query, format: Format) -> Result<Output, Problem> {
    let output = Output {
        format,
        with_bom: query.flag("bom")?,
        as_picture: query.flag("picture")?,
        sheet: query.read("sheet", "must be a whole number from 0", |text| {
            text.parse().ok()
        })?,
    };
    output.check().map_err(|cause| sheet_problem(&cause))
}

pub fn check_kind(format: Format, kind: &str) -> Result<(), Problem> {
    let checked = format.check_kind(kind);
    checked.map_err(|cause| Problem::parameter(Place::Query, "format", cause.to_string()))
}

fn sheet_problem(cause: &BadSheet) -> Problem {
    Problem::parameter(Place::Query, "sheet", cause.to_string())
}

pub async fn as_file(
    app: &App,
    job: &Job,
    result: String,
    output: Output,
) -> Result<Response, Problem> {
    let format = output.format;
    let (body, warnings) = match format {
        Format::Json => (result.into_bytes(), Vec::new()),
        _ => render(app, &job.id, result, output).await?,
    };
    let extension = match output.sheet {
        Some(sheet) => format!("sheet-{sheet}.{}", format.name()),
        None => format.name().to_owned(),
    };
    let name = [(
        CONTENT_DISPOSITION,
        download::disposition(&job.id, job.label.as_deref(), &extension),
    )];
    let warnings = download::warnings(&warnings).map(|list| [(download::WARNINGS, list)]);
    let about = [
        (CONTENT_TYPE, format.content_type()),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    Ok((
        name,
        warnings,
        about,
        [(VARY, "Accept"), (CACHE_CONTROL, "no-cache")],
        body,
    )
        .into_response())
}

/// The file, and the warnings that go with it.
async fn render(
    app: &App,
    id: &str,
    result: String,
    output: Output,
) -> Result<(Vec<u8>, Vec<String>), Problem> {
    let request = app
        .jobs
        .store
        .request(id)
        .await?
        .ok_or_else(Problem::no_such_job)?;
    let render = move || {
        let result: StoredResult = serde_json::from_str(&result)?;
        let request = kinds::parse_accepted(&request)?;
        let file = output.render(&request, &result)?;
        // The release that stored the result may have read the request's curves less strictly.
        let mut warnings = result.warnings;
        let newer: Vec<_> = request
            .warnings
            .into_iter()
            .filter(|warning| !warnings.contains(warning))
            .collect();
        warnings.extend(newer);
        Ok((file, warnings))
    };
    let as_problem = |error: anyhow::Error| {
        if error.is::<TooLarge>() {
            return Problem::new(StatusCode::NOT_ACCEPTABLE, error.to_string());
        }
        match error.downcast_ref() {
            Some(cause) => sheet_problem(cause),
            None => Problem::internal(error),
        }
    };
    app.compute(move || render().map_err(as_problem)).await
}

/// The format that `Accept` ranks highest; among equals, a named one, and then JSON.
fn negotiate(headers: &HeaderMap) -> Option<Format> {
    let ranges: Vec<(String, f64)> = header_items(headers, "accept")
        .map(range_and_weight)
        .collect();
    if ranges.is_empty() {
        return Some(Format::Json);
    }
    let rank = |format: Format| {
        let family = format.media_type().split('/').next().unwrap_or_default();
        let patterns = [
            "*/*".to_owned(),
            format!("{family}/*"),
            format.media_type().to_owned(),
        ];
        let weight_of = |pattern| {
            ranges
                .iter()
                .find(|(range, _)| range == pattern)
                .map(|&(_, weight)| weight)
        };
        let closest = patterns
            .iter()
            .enumerate()
            .rev()
            .find_map(|(closeness, pattern)| Some((weight_of(pattern)?, closeness)));
        closest
            .filter(|&(weight, _)| weight > 0.0)
            .map(|(weight, closeness)| (format, weight, closeness))
    };
    let ranked = Format::ALL.into_iter().rev().filter_map(rank);
    ranked
        .max_by(|a, b| a.1.total_cmp(&b.1).then(a.2.cmp(&b.2)))
        .map(|(format, ..)| format)
}

fn range_and_weight(item: &str) -> (String, f64) {
    let mut parts = item.split(';').map(str::trim);
    let range = parts.next().unwrap_or_default().to_ascii_lowercase();
    (
        range,
        parts
            .find_map(|part| part.strip_prefix("q=")?.parse().ok())
            .unwrap_or(1.0),
    )
}

/// Get a job's request
///
/// It is ready to submit again. So it lacks a `start_from` that names a job which is gone.
#[utoipa::path(get, path = "/v1/jobs/{id}/request", tag = "jobs", params(JobId), responses(
    (status = OK, description = "The request as it was sent, in UTF-8.", body = Envelope),
    (status = NOT_FOUND, description = "There is no such job."),
))]
pub async fn get_request(app: AppState, JobId(id): JobId) -> Result<Response, Problem> {
    let request = app
        .jobs
        .store
        .request(&id)
        .await?
        .ok_or_else(Problem::no_such_job)?;
    let request = earlier::without_lost_start(&app, request).await?;
    Ok((
        [
            (CONTENT_TYPE, Format::Json.media_type()),
            (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ],
        request,
    )
        .into_response())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accept_picks_by_weight_and_then_by_closeness() {
        for (accept, expected) in [
            (
                "text/html,application/xml;q=0.9,*/*;q=0.8",
                Some(Format::Json),
            ),
            (
                "image/avif,image/svg+xml,image/*,*/*;q=0.8",
                Some(Format::Svg),
            ),
            ("*/*, TEXT/CSV", Some(Format::Csv)),
            ("application/*, application/json;q=0", Some(Format::Geojson)),
            ("application/pdf", None),
        ] {
            let headers =
                HeaderMap::from_iter([(axum::http::header::ACCEPT, accept.parse().unwrap())]);
            assert_eq!(negotiate(&headers), expected, "{accept}");
        }
    }
}
