"""The page set as a tagged PDF."""

import contextlib
import io
import logging
import os

from ratereport.domain.bundled import TEMPLATES
from ratereport.domain.errors import UserError
from ratereport.report.page_fill import filled_pages

PANGO_ADVICE = (
    "Install it and run again: `sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0` on Debian or "
    "Ubuntu, `brew install pango` on macOS, or `conda install pango`. Or leave pdf out of `formats`."
)
_FONTS = {400: "LiberationSans-Regular.ttf", 700: "LiberationSans-Bold.ttf"}


def pango_is_available() -> bool:
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint  # noqa: F401
    except OSError:
        return False
    return True


def render_pdf(html: str) -> bytes:
    """Only the page's `data:` addresses are followed, so it cannot pull in a local file or silently lose an image."""
    import weasyprint
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    # Without this, the embedded fonts carry the time of the build.
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    logging.getLogger("weasyprint").setLevel(logging.ERROR)
    faces = "".join(
        f"@font-face {{font-family: 'Liberation Sans'; font-weight: {weight}; "
        f'src: url("{(TEMPLATES / "fonts" / name).as_uri()}")}}'
        for weight, name in _FONTS.items()
    )
    fetcher, fonts = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True), FontConfiguration()
    try:
        sheet = weasyprint.CSS(
            string=faces, font_config=fonts, url_fetcher=URLFetcher(allowed_protocols={"file"}, fail_on_errors=True)
        )
        page = weasyprint.HTML(string=html, url_fetcher=fetcher, base_url="about:blank")
        options = {"stylesheets": [sheet], "font_config": fonts, "pdf_variant": "pdf/ua-1", "cache": {}}
        pdf: bytes = filled_pages(page.render(**options)).write_pdf(pdf_variant="pdf/ua-1")
    except FatalURLFetchingError as error:
        raise UserError(
            f"templates: the page refers to something outside itself ({str(error)[:200]}).\n"
            "The report must be one file: embed it as a data: address, or remove it."
        ) from None
    return pdf
