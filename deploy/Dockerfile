# From the top of the checkout:
#   docker build -f deploy/Dockerfile -t gridder .
#   docker run --rm --user "$(id -u)" -v "$PWD":/data gridder run hj-2l-a
#   apptainer build gridder.sif docker-daemon://gridder:latest
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY configs configs
COPY gridder gridder
RUN python -m venv /opt/gridder && /opt/gridder/bin/pip install --no-cache-dir .

FROM python:3.11-slim
COPY --from=build /opt/gridder /opt/gridder
# The kernel is compiled on first use, for the processor at hand, and kept beside the data.
ENV PATH=/opt/gridder/bin:$PATH GRIDDER_CACHE=/data/.gridder-cache
WORKDIR /data
ENTRYPOINT ["gridder"]
