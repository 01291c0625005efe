"""Random small families in awkward variables: each road's values against closed forms and quadrature."""

from collections.abc import Iterator

from sheet_campaign import ROADS, findings

from benchmarks.harness import Options, Row

_FAMILIES = 150


def run(options: Options) -> Iterator[Row]:
    found = [finding for seed in range(_FAMILIES) for finding in findings(seed, options.scratch)]
    for road in ROADS:
        own = [finding for finding in found if finding.road == road]
        shares = [(finding.share, finding.case) for finding in own if finding.share is not None]
        worst, case = max([pair for pair in shares if not pair[0] <= 1] or shares)
        note = f"{len(own) - len(shares)} refused; the largest in {case}"
        yield Row(f"true over stated error, {len(shares)} values by {road}", worst, "x", at_most=1, note=note)
    refused = sum(finding.share is None and not finding.is_complex for finding in found)
    yield Row("real points that a road refused", refused, "", at_most=0)
