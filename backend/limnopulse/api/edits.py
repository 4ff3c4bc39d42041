"""Routes for a technician's edits."""

from fastapi import APIRouter

router = APIRouter()
