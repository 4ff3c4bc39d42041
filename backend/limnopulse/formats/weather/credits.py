"""What each source of weather asks to be said beside its data."""

from limnopulse.science.outside import Source

CREDITS = {
    Source.ERA5: {
        "credit": "Contains modified Copernicus Climate Change Service information. Neither the "
        "European Commission nor ECMWF is responsible for its use.",
        "link": "https://cds.climate.copernicus.eu/datasets/reanalysis-era5-single-levels",
        "terms": "Free with an account whose owner has accepted the dataset's licence.",
        "terms_link": "https://cds.climate.copernicus.eu/datasets/reanalysis-era5-single-levels"
        "?tab=download#manage-licences",
    },
    Source.OPEN_METEO: {
        "credit": "Weather data by Open-Meteo.com, under CC BY 4.0.",
        "link": "https://open-meteo.com/",
        "terms": "Free for non-commercial use. Other use needs a subscription.",
        "terms_link": "https://open-meteo.com/en/terms",
    },
}
