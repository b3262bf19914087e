FROM python:3.12-slim AS build
WORKDIR /source
RUN python -m venv /opt/keelplan
COPY requirements.txt .
RUN /opt/keelplan/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
RUN /opt/keelplan/bin/pip install --no-cache-dir --no-deps .

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home keelplan && install -d -o keelplan -m 700 /var/lib/keelplan
COPY --from=build /opt/keelplan /opt/keelplan
ENV PATH=/opt/keelplan/bin:$PATH \
    KEELPLAN_HOME=/var/lib/keelplan \
    NUMBA_CACHE_DIR=/home/keelplan/compiled \
    PYTHONUNBUFFERED=1
USER keelplan
WORKDIR /var/lib/keelplan
RUN python -m keelplan.planning.fast.warm_up
EXPOSE 8000
CMD ["keelplan", "serve", "--host", "0.0.0.0", "--port", "8000"]
