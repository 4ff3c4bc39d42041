"""Routes for runs."""

from fastapi import APIRouter

router = APIRouter()
