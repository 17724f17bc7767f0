"""The efficacies of the table of diseases, as proportions for each region and the world."""

from ntd_impact.model.catalog import AREAS, DISEASES, Series

DEFAULT_EFFICACY: dict[Series, dict[str, float]] = {
    Series("efficacy", key, regimen=regimen): {
        area: round((efficacy.world if percent is None else percent) / 100, 4)
        for area, percent in zip(AREAS, (*efficacy.regions, efficacy.world), strict=True)
    }
    for key, disease in DISEASES.items()
    for regimen, efficacy in disease.efficacy.items()
}
