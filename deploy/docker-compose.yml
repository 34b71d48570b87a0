# Two replicas behind HAProxy. There is no TLS or token here, so the port is published to this
# machine only.
services:
  relocus:
    build: ..
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 10s
    deploy:
      replicas: 2
      resources:
        limits:
          memory: 4G

  proxy:
    build:
      context: ..
      target: proxy
    ports:
      - "127.0.0.1:50051:50051"
    depends_on: [relocus]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
