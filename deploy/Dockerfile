# From the top of the checkout:
#   docker build -f deploy/Dockerfile -t gridder .
#   docker run --rm --user "$(id -u)" -v "$PWD":/data -v gridder-cache:/cache gridder run hj-2l-a
#   apptainer build gridder.sif docker-daemon://gridder:latest
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY configs configs
COPY gridder gridder
RUN python -m venv /opt/gridder && /opt/gridder/bin/pip install --no-cache-dir .

FROM python:3.11-slim
COPY --from=build /opt/gridder /opt/gridder
# Kernels are compiled on first use, for the processor at hand. A volume at /cache keeps them, with a private
# folder for each user. Under Apptainer /cache is read-only, and ~/.cache/gridder serves.
RUN mkdir --mode 1777 /cache
ENV PATH=/opt/gridder/bin:$PATH GRIDDER_CACHE=/cache
WORKDIR /data
ENTRYPOINT ["gridder"]
