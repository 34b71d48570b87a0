# The server has no authentication, so its port is published to this machine only.
services:
  relocus:
    build: ..
    ports:
      - "127.0.0.1:50051:50051"
    read_only: true
    restart: unless-stopped
