asyncapi: 3.0.0
info:
  title: MPI Platform releases
  version: "1"
  description: >-
    Each approved release of the nine indices. Delivery is at least once. Keys may be added within a version, so ignore those that
    you do not know; an absent key means null.
defaultContentType: application/json

servers:
  broker:
    host: 127.0.0.1:5672
    protocol: amqp
    protocolVersion: 0.9.1
    description: As docker-compose.yml publishes it. `mpi status` shows a local installation's address.
    security:
      - type: userPassword
        description: The login `subscriber`, which may use queues named `subscriber.*` and bind them to this one exchange.
  receiver:
    host: subscriber.example
    protocol: https
    description: Your own server, which an operator registers with `mpi webhook add`.

channels:
  releases:
    address: mpi.index-published
    servers:
      - $ref: "#/servers/broker"
    messages:
      indexPublished:
        $ref: "#/components/messages/indexPublished"
    bindings:
      amqp:
        is: routingKey
        exchange: { name: mpi.index-published, type: fanout, durable: true, autoDelete: false, vhost: / }
  webhook:
    address: null
    servers:
      - $ref: "#/servers/receiver"
    messages:
      releaseNotice:
        $ref: "#/components/messages/releaseNotice"

operations:
  publishRelease:
    action: send
    summary: Deduplicate on releaseId, and keep the release with the highest sequence.
    channel:
      $ref: "#/channels/releases"
    bindings:
      amqp: { deliveryMode: 2 }
  callWebhook:
    action: send
    summary: Sent in order of sequence, and again until it is answered with 2xx. 410 stops it.
    channel:
      $ref: "#/channels/webhook"
    bindings:
      http: { method: POST }

components:
  messages:
    indexPublished:
      name: IndexPublished
      summary: A release, with the whole history of all nine indices.
      description: Its signature, if it has one, can be checked with the keys at /api/v1/signing-keys.pem on the portal.
      payload:
        $ref: index-published.schema.json
    releaseNotice:
      name: index.published
      summary: Says that there is a release, and where to fetch it. Signed as Standard Webhooks specifies.
      headers:
        type: object
        required: [webhook-id, webhook-timestamp, webhook-signature]
        properties:
          webhook-id: { type: string, description: The same in every attempt. }
          webhook-timestamp: { type: string, pattern: "^[0-9]+$", description: "The attempt's time, in Unix seconds." }
          webhook-signature: { type: string, pattern: "^v1,", description: HMAC-SHA256 of id.timestamp.body in base64. }
      payload:
        $ref: webhook.schema.json
