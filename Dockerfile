FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/limnopulse \
    && /opt/limnopulse/bin/pip install --no-cache-dir --constraint requirements.txt .

FROM python:3.11-slim
COPY --from=build /opt/limnopulse /opt/limnopulse
# A new volume takes its owner from the folder that it covers.
RUN useradd --create-home --uid 10001 limnopulse \
    && install --directory --owner limnopulse /data /var/cache/limnopulse
USER 10001
WORKDIR /home/limnopulse
ENV PATH=/opt/limnopulse/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/limnopulse \
    PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')"]
CMD ["limnopulse", "serve", "--host", "0.0.0.0", "--data-dir", "/data"]
