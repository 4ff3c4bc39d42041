"""Routes that loggers post to."""

from fastapi import APIRouter

router = APIRouter()
