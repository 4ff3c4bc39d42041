"""Routes whose addresses a logger's protocol fixes. They take their site from the token."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Request

from limnopulse.api.common.dependencies import Sender, SendersSite, Workers
from limnopulse.api.common.intake import body_of, store_in_turn
from limnopulse.formats.readings.streams.message import MOST_MESSAGE_BYTES
from limnopulse.services.readings.receipts import Receipt
from limnopulse.services.readings.uploads import store_observations, store_upload

router = APIRouter(tags=["Streams"])

_TIME = "2024-06-01T12:00:00Z"
_ENVIRODIY = {"sampling_feature": "any", "timestamp": _TIME, "doobs_1": 9.2}
_OBSERVATIONS = [
    {
        "Datastream": {"@iot.id": 7},
        "components": ["phenomenonTime", "result"],
        "dataArray": [[_TIME, 9.2]],
    }
]


def _takes(example: Any) -> dict[str, Any]:
    content = {"application/json": {"schema": {}, "example": example}}
    return {"requestBody": {"required": True, "content": content}}


# Both spellings are served, because the logger follows no redirect.
@router.post("/api/data-stream", status_code=201, include_in_schema=False)
@router.post("/api/data-stream/", status_code=201, openapi_extra=_takes(_ENVIRODIY))
async def post_envirodiy(
    request: Request, site: SendersSite, sender: Sender, workers: Workers
) -> Receipt:
    """EnviroDIY's post, with an upload token in the header TOKEN."""
    body = await body_of(request, MOST_MESSAGE_BYTES)
    store = partial(store_upload, site=site, files=[body], sender=sender)
    receipt = await store_in_turn(request, [body], store)
    if receipt.stored:
        workers.wake_soon()
    return receipt


@router.post("/v1.1/CreateObservations", status_code=201, openapi_extra=_takes(_OBSERVATIONS))
async def create_observations(
    request: Request, site: SendersSite, sender: Sender, workers: Workers
) -> list[str]:
    """OGC SensorThings. The reply has a link or "error" for each observation, in their order."""
    body = await body_of(request, MOST_MESSAGE_BYTES)
    store = partial(store_observations, site=site, body=body, sender=sender)
    receipt, outcomes = await store_in_turn(request, [body], store)
    if receipt.stored:
        workers.wake_soon()
    return [
        f"{request.base_url}v1.1/Observations('{receipt.id}-{place}')" if is_held else "error"
        for place, is_held in enumerate(outcomes, start=1)
    ]
