"""Routes for downloads."""

from fastapi import APIRouter

router = APIRouter()
