"""Routes for weather."""

from fastapi import APIRouter

router = APIRouter()
