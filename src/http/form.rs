//! A submission as `multipart/form-data`: the request in the part `job`, and its drawings in the others.

use axum::body::Bytes;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, StatusCode};

use super::Problem;
use crate::solver::{Invalid, unknown};

const MAX_PARTS: usize = 2000;
/// An error names no more of them than this.
const MAX_LISTED: usize = 20;

pub struct Submission {
    pub request: Bytes,
    /// Each with its part's name and its file name.
    files: Vec<([String; 2], Bytes)>,
}

impl Submission {
    /// A body that is no form is the request.
    pub async fn of(headers: &HeaderMap, body: Bytes) -> Result<Self, Problem> {
        let content_type = headers
            .get(CONTENT_TYPE)
            .and_then(|given| given.to_str().ok());
        let Some(content_type) =
            content_type.filter(|given| given.to_ascii_lowercase().starts_with("multipart/"))
        else {
            return Ok(Self {
                request: body,
                files: Vec::new(),
            });
        };
        let broken = |error: multer::Error| {
            Problem::new(
                StatusCode::BAD_REQUEST,
                format!("the form cannot be read: {error}"),
            )
        };
        let whole = futures_util::stream::iter([Ok::<_, std::convert::Infallible>(body)]);
        let mut form =
            multer::Multipart::new(whole, multer::parse_boundary(content_type).map_err(broken)?);
        let mut files: Vec<([String; 2], Bytes)> = Vec::new();
        while let Some(field) = form.next_field().await.map_err(broken)? {
            let names =
                [field.name(), field.file_name()].map(|name| name.unwrap_or_default().to_owned());
            if files.len() == MAX_PARTS || files.iter().any(|(earlier, _)| *earlier == names) {
                return Err(Invalid::new(
                    "",
                    format!("has more than {MAX_PARTS} parts, or two of one name"),
                )
                .into());
            }
            files.push((names, field.bytes().await.map_err(broken)?));
        }
        let job = files.iter().position(|(names, _)| names[0] == "job");
        let (_, request) = files.remove(job.ok_or_else(|| {
            Invalid::new("", "is a form without a part `job`, which holds the JSON")
        })?);
        Ok(Self { request, files })
    }

    /// By its part's name, or else by its file name.
    pub fn file(&self, name: &str) -> Result<&[u8], String> {
        let named = |which: usize| self.files.iter().find(|(names, _)| names[which] == name);
        if let Some((_, bytes)) = named(0).or_else(|| named(1)) {
            return Ok(bytes);
        }
        if self.files.is_empty() {
            return Err("names a file, but none came; send multipart/form-data, with the request in the part `job`".to_owned());
        }

        let names = self
            .files
            .iter()
            .take(MAX_LISTED)
            .flat_map(|(names, _)| names);
        let mut known: Vec<&str> = names
            .map(String::as_str)
            .filter(|name| !name.is_empty())
            .collect();
        known.dedup();
        Err(unknown("file", name, &known))
    }
}
