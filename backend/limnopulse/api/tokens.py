"""Routes for tokens."""

from fastapi import APIRouter

router = APIRouter()
