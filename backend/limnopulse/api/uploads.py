"""Routes for past uploads."""

from fastapi import APIRouter

router = APIRouter()
