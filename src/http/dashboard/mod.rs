//! The dashboard's files, which are compiled in. The page itself uses only the public API.

use axum::Router;
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS,
};
use axum::routing::{MethodRouter, get};

/// Nothing inline, nothing from elsewhere, and no markup from strings.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'";

macro_rules! files {
    ($folder:literal: $($name:literal),+) => {
        [$(($name, include_str!(concat!($folder, $name)))),+]
    };
}

pub fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let scripts = files!("assets/":
        "api.js", "controls.js", "curl.js", "dom.js", "downloads.js", "draft.js",
        "drawing-editor.js", "fields.js", "figures.js", "file-field.js", "form-page.js",
        "headings.js", "home-page.js", "job-actions.js", "job-page.js", "key.js", "kinds.js",
        "list-fields.js", "list-page.js", "main.js", "mesh-view.js", "moves.js", "numbers.js",
        "order-field.js", "order.js", "outlines.js", "pasted-list.js", "plot.js", "raster.js",
        "roles.js", "shape-cells.js", "shape-field.js", "shape-picture.js", "sheet-pager.js",
        "skin-mesh.js", "stated-shape.js", "surface-field.js", "svg-slices.js", "table.js",
        "viewer.js");
    let styles = files!("assets/": "forms.css", "jobs.css", "style.css", "tables.css");
    let pictures = files!("../../../docs/pictures/":
        "circle_covering.svg", "grid_placement.svg", "lattice_packing.svg", "nesting.svg",
        "polygon_covering.svg", "skin_design.svg", "triangle_packing.svg");
    let groups: [(&str, &[(&str, &str)]); 4] = [
        ("text/javascript; charset=utf-8", &scripts),
        ("text/css; charset=utf-8", &styles),
        ("image/svg+xml", &files!("assets/": "icon.svg")),
        ("image/svg+xml", &pictures),
    ];
    let mut routes = Router::new().route(
        "/",
        file(
            "text/html; charset=utf-8",
            include_str!("assets/index.html"),
        ),
    );
    for (media_type, files) in groups {
        for (name, content) in files {
            routes = routes.route(&format!("/assets/{name}"), file(media_type, content));
        }
    }
    routes
}

fn file<S: Clone + Send + Sync + 'static>(
    media_type: &'static str,
    content: &'static str,
) -> MethodRouter<S> {
    let headers = [
        (CONTENT_TYPE, media_type),
        (CONTENT_SECURITY_POLICY, POLICY),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // After an upgrade, old and new scripts must not mix.
        (CACHE_CONTROL, "no-cache"),
    ];
    get(async move || (headers, content))
}
