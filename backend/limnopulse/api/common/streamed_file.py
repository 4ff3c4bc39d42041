"""One large file from a request's body or form, in pieces as it arrives."""

from collections.abc import AsyncIterator

from fastapi import Request
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from limnopulse.api.common.limits import allow_body
from limnopulse.errors import InputError
from limnopulse.formats.wording import quote

_CURE = "Attach one file, as in `curl -F file=@lander.vec`, and put the settings in the address."


class StreamedFile:
    """Starlette's own form is read to its end before any of it can be checked."""

    def __init__(self, request: Request, most_bytes: int) -> None:
        allow_body(request, most_bytes)
        self.name = ""  # known by the first piece; a raw body has none
        self._request = request
        self._pending = bytearray()
        self._header = bytearray()
        self._disposition = b""
        self._parts = 0
        self._is_whole = True

    async def pieces(self, size: int) -> AsyncIterator[bytes]:
        """All but the last have this size."""
        try:
            form = self._form()
            async for chunk in self._request.stream():
                (form.write if form else self._pending.extend)(chunk)
                while len(self._pending) >= size:
                    yield bytes(self._pending[:size])
                    del self._pending[:size]
        except FormParserError:
            raise InputError(f"The form cannot be read. {_CURE}") from None
        if not self._is_whole:
            raise InputError(f"The form is cut short, and nothing was stored. {_CURE}")
        if self._pending:
            yield bytes(self._pending)

    def _form(self) -> MultipartParser | None:
        kind, options = parse_options_header(self._request.headers.get("content-type"))
        if kind.lower() != b"multipart/form-data":
            return None
        self._is_whole = False
        return MultipartParser(
            options.get(b"boundary", b""),
            {
                "on_header_field": lambda data, start, end: self._header.extend(data[start:end]),
                "on_header_value": lambda data, start, end: self._header.extend(data[start:end]),
                "on_header_end": self._end_header,
                "on_headers_finished": self._begin_file,
                "on_part_data": lambda data, start, end: self._pending.extend(data[start:end]),
                "on_end": self._end_form,
            },
        )

    def _end_header(self) -> None:
        wanted = b"content-disposition"
        if self._header.lower().startswith(wanted):
            self._disposition = bytes(self._header[len(wanted) :])
        self._header.clear()

    def _begin_file(self) -> None:
        options = parse_options_header(self._disposition)[1]
        if b"filename" not in options:
            field = options.get(b"name", b"").decode(errors="replace")
            raise InputError(f"The form field {quote(field)} is not a file. {_CURE}")
        self._parts += 1
        if self._parts > 1:
            raise InputError(f"The form has several files, and a deployment is one. {_CURE}")
        self.name = options[b"filename"].decode(errors="replace")

    def _end_form(self) -> None:
        self._is_whole = True
