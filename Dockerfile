FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/sidework \
 && /opt/sidework/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.13-slim
# For Chinese, Japanese and emoji in PDFs.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-droid-fallback fonts-symbola \
 && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/sidework /opt/sidework
RUN useradd --system --uid 10001 sidework && install -d -o sidework -m 700 /data
USER sidework
ENV PATH=/opt/sidework/bin:$PATH SIDEWORK_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["sidework"]
CMD ["serve", "--host", "0.0.0.0"]
