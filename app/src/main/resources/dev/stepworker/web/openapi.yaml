openapi: 3.0.3
info:
  title: Stepworker
  version: "1"
  description: |
    Jobs and events over HTTP. A request's body is at most 4 MiB. Numbers keep their digits, so read them
    with a parser that does too. Later releases may add fields and routes.
servers:
  - url: ..
security:
  - token: []
paths:
  /api/jobs:
    get:
      operationId: listJobs
      summary: The counts and the newest of the jobs that match, as `worker status --json` gives them.
      parameters:
        - {name: state, in: query, schema: {type: array, items: {$ref: "#/components/schemas/State"}}}
        - {name: workflow, in: query, schema: {type: array, items: {type: string}}}
        - {name: tag, in: query, schema: {type: array, items: {type: string}}}
        - {name: parent, in: query, description: Only the children of these jobs., schema: {type: array, items: {type: integer, format: int64}}}
        - {name: since, in: query, description: "Only jobs that ended at this time or later; an unfinished job goes by its creation. A time, or a duration before now such as `12h`.", schema: {type: string}}
        - {name: until, in: query, description: The same for jobs before this time., schema: {type: string}}
        - {name: q, in: query, description: "Text in the title, workflow, tags, data or error.", schema: {type: string}}
        - {name: before, in: query, description: "Only lower ids, for the next page.", schema: {type: integer, format: int64}}
        - {name: limit, in: query, schema: {type: integer, default: 50, maximum: 1000}}
      responses:
        "200": {description: The jobs., content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: enqueue
      summary: Creates a job for the next tick.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [workflow]
              additionalProperties: false
              properties:
                workflow: {type: string}
                data: {type: object, description: The inputs. Relative paths start at the home.}
                priority: {type: integer}
                tags: {type: array, items: {type: string}}
                key: {type: string, description: "While an unfinished job of the workflow has this key, that job is the answer."}
                at: {type: string, format: date-time, description: Not before then.}
                paused: {type: boolean}
      responses:
        "201":
          description: The job as it is now.
          content:
            application/json:
              schema:
                allOf: [{$ref: "#/components/schemas/Job"}, {$ref: "#/components/schemas/Submitted"}]
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}:
    get:
      operationId: getJob
      summary: One job, as `worker status ID --json` gives it.
      parameters: [{$ref: "#/components/parameters/Id"}]
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/log:
    get:
      operationId: readLog
      summary: The next stretch of the job's log.
      parameters:
        - {$ref: "#/components/parameters/Id"}
        - {name: from, in: query, description: The `next` of the last answer., schema: {type: integer, format: int64, default: 0}}
        - {name: step, in: query, description: Only what this step has written. One that the job does not have gets 400., schema: {type: string}}
      responses:
        "200":
          description: The text is empty if there is no more for now.
          content: {application/json: {schema: {type: object, properties: {text: {type: string}, next: {type: integer, format: int64}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/embed:
    get:
      operationId: getEmbedLink
      summary: A read-only link to the job's progress and log, for an iframe.
      parameters: [{$ref: "#/components/parameters/Id"}]
      responses:
        "200": {description: The link., content: {application/json: {schema: {type: object, properties: {url: {type: string}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/approve:
    post:
      operationId: approve
      summary: Approves what the job asks. The first decision stands, and a later one gets 409.
      parameters: [{$ref: "#/components/parameters/Id"}, {$ref: "#/components/parameters/ApprovalStep"}]
      requestBody: {description: The approval's fields., content: {application/json: {schema: {type: object}}}}
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/reject:
    post:
      operationId: reject
      summary: Rejects what the job asks, which fails its step without retries.
      parameters: [{$ref: "#/components/parameters/Id"}, {$ref: "#/components/parameters/ApprovalStep"}]
      requestBody: {content: {application/json: {schema: {type: object, properties: {reason: {type: string}}}}}}
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/abort:
    post:
      operationId: abort
      summary: Stops the job, and waits at most 15 seconds for its step to end.
      description: A job that has a clean-up stays unfinished, with `ending`, until a tick has run that.
      parameters: [{$ref: "#/components/parameters/Id"}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                reason: {type: string}
                undo: {type: boolean, description: Also undoes the steps that have begun. This works on an aborted job too.}
                skip_cleanup: {type: boolean, description: "Leaves out the clean-up, stops it, or gives up one that has failed. Not with `undo`."}
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/pause:
    post:
      operationId: pause
      summary: Holds the job at its next checkpoint.
      parameters: [{$ref: "#/components/parameters/Id"}]
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/resume:
    post:
      operationId: resume
      summary: Continues a paused, aborted or failed job where it stood.
      description: If a part of the job's clean-up has failed, only the unfinished parts are tried again. After an undo, it is refused.
      parameters: [{$ref: "#/components/parameters/Id"}]
      requestBody:
        content: {application/json: {schema: {type: object, properties: {in_place: {type: boolean, description: Also if its `finally` steps have run.}}}}}
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/restart:
    post:
      operationId: restart
      summary: Runs the job again from its first step, from a given step, or for a loop's failed items.
      parameters: [{$ref: "#/components/parameters/Id"}]
      requestBody: {content: {application/json: {schema: {type: object, properties: {step: {type: string}, failed_items: {type: boolean}}}}}}
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/run:
    post:
      operationId: runNow
      summary: Makes the job due, and has the server drive it. The answer does not wait for its end.
      parameters: [{$ref: "#/components/parameters/Id"}]
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Error"}
  /api/jobs/{id}/delete:
    post:
      operationId: delete
      summary: Removes a job that is not running, with its log.
      parameters: [{$ref: "#/components/parameters/Id"}]
      requestBody:
        content: {application/json: {schema: {type: object, properties: {force: {type: boolean, description: Also if others depend on it.}}}}}
      responses:
        "200": {$ref: "#/components/responses/Id"}
        default: {$ref: "#/components/responses/Error"}
  /api/events/{name}:
    head:
      operationId: tryWebhook
      summary: Tells a sender that it may post this event. Nothing is stored.
      security: [{token: []}, {eventToken: []}, {eventTokenInUrl: []}]
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
      responses:
        "200": {description: The event can be posted.}
        default: {description: As for `POST` but without a body.}
    post:
      operationId: emit
      summary: Stores an event of the home's own for the next tick. This is the webhook.
      security: [{token: []}, {eventToken: []}, {eventTokenInUrl: []}]
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
        - {name: field, in: query, description: Puts the whole body into this one field., schema: {type: string}}
        - {name: Idempotency-Key, in: header, description: "A repeat within `keep.events` gets the first one's id.", schema: {type: string}}
      requestBody:
        description: The event's fields.
        content:
          application/json: {schema: {type: object}}
          application/x-www-form-urlencoded: {schema: {type: object}}
          multipart/form-data: {schema: {type: object}}
      responses:
        "201": {description: The event., content: {application/json: {schema: {$ref: "#/components/schemas/Submitted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/openapi.yaml:
    get:
      operationId: describe
      summary: This file.
      responses:
        "200": {description: The description., content: {application/yaml: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Error"}
  /metrics:
    get:
      operationId: metrics
      summary: Gauges, as `worker status --prometheus` gives them.
      responses:
        "200": {description: Prometheus's text format., content: {text/plain: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: WORKER_TOKEN}
    eventToken: {type: http, scheme: bearer, description: WORKER_EVENT_TOKEN}
    eventTokenInUrl: {type: apiKey, in: query, name: token, description: "WORKER_EVENT_TOKEN, for a sender that cannot set headers"}
  parameters:
    ApprovalStep: {name: step, in: query, description: The decision counts only if this is the step that asks., schema: {type: string}}
    Id: {name: id, in: path, required: true, schema: {type: integer, format: int64}}
  responses:
    Job: {description: The job as it is now., content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}
    Id: {description: Its id., content: {application/json: {schema: {type: object, properties: {id: {type: integer, format: int64}}}}}}
    Error:
      description: |
        400 a wrong value; 401 no token; 403 a foreign Host or Origin, or the event token elsewhere; 404 no such job,
        event or route; 405 a wrong method; 409 the job's state does not allow it; 413 over 4 MiB, packed or unpacked;
        415 packed in another way than gzip or deflate; 503 the database is
        busy or unreachable, so try again; 500 anything else.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: {type: string, description: The cause and the fix.}
              field: {type: string, description: "The field whose value is wrong, if it is about one."}
  schemas:
    Submitted:
      type: object
      properties:
        id: {type: integer, format: int64}
        created: {type: boolean, description: "False if the key found an earlier one, and nothing was stored."}
    State: {type: string, enum: [pending, running, paused, done, failed, aborted]}
    Status:
      type: object
      properties:
        counts: {type: object, description: By state., additionalProperties: {type: integer, format: int64}}
        jobs: {type: array, items: {$ref: "#/components/schemas/Job"}}
        last_tick: {type: string, format: date-time, nullable: true}
        machines: {type: array, items: {type: object}}
        warnings: {type: array, items: {type: string}}
    Job:
      type: object
      properties:
        id: {type: integer, format: int64}
        workflow: {type: string}
        title: {type: string}
        state: {$ref: "#/components/schemas/State"}
        step: {type: string, nullable: true, description: "Null when done. During the clean-up, its current part."}
        steps:
          type: array
          items:
            type: object
            properties:
              name: {type: string}
              long: {type: boolean}
              stage: {type: string, enum: [passed, current, ahead]}
              outcome: {type: string, nullable: true, enum: [done, failed, skipped, undone, null], description: Null if it has not ended.}
              error: {type: string, nullable: true, description: Why it failed.}
              started_at: {type: string, format: date-time, nullable: true, description: Null if it has not begun or was skipped.}
              finished_at: {type: string, format: date-time, nullable: true}
              seconds: {type: number, nullable: true, description: The working time of all its attempts.}
              attempts: {type: integer, nullable: true, description: How many have begun.}
        ending: {type: string, nullable: true, enum: [done, failed, aborted, null], description: The state that it is heading for while it cleans up.}
        cleanup:
          type: array
          description: The parts of its latest clean-up that have begun, in order.
          items:
            type: object
            properties:
              name: {type: string}
              undoes: {type: string, nullable: true, description: The step that it undoes. Null for a `finally` step.}
              outcome: {type: string, nullable: true, enum: [done, failed, skipped, null], description: Null if it has not ended.}
              error: {type: string, nullable: true}
              started_at: {type: string, format: date-time, nullable: true, description: Null if it has not begun or was skipped.}
              finished_at: {type: string, format: date-time, nullable: true}
              seconds: {type: number, nullable: true, description: The working time of all its attempts.}
              attempts: {type: integer, nullable: true, description: How many have begun.}
        approval:
          type: object
          nullable: true
          description: The question that the job waits on.
          properties:
            step: {type: string}
            prompt: {type: string}
            fields: {type: array, items: {type: object}, description: "Each has name, type, label, description, required, default and options."}
            asked_at: {type: string, format: date-time}
            deadline: {type: string, format: date-time, nullable: true}
        data: {type: object, nullable: true, description: Null if the stored data is unreadable.}
        priority: {type: integer}
        tags: {type: array, items: {type: string}}
        key: {type: string, nullable: true}
        locks: {type: array, items: {type: string}, description: The names of its locks.}
        scheduled_for: {type: string, format: date-time, nullable: true}
        attempts: {type: integer, description: The failed ones at this step.}
        message: {type: string, nullable: true}
        reason: {type: string, nullable: true, description: Why it waits or has stopped.}
        error: {type: string, nullable: true}
        progress:
          type: object
          nullable: true
          properties: {done: {type: integer, format: int64}, total: {type: integer, format: int64, nullable: true}, failed: {type: integer, format: int64}, skipped: {type: integer, format: int64}}
        in_flight:
          type: array
          description: The items that a loop with `parallel` has begun and not finished, the oldest first.
          items:
            type: object
            properties:
              number: {type: integer, format: int64, description: "Its place in the source, from 1."}
              text: {type: string, description: "The item as one short line, with secrets masked."}
              running: {type: boolean, description: False while it waits.}
              attempts: {type: integer, description: The failed ones.}
              error: {type: string, nullable: true}
              due_at: {type: string, format: date-time, nullable: true, description: The time that it waits for.}
        failed_items: {type: integer, format: int64, description: How many items all of its loops have recorded as failed.}
        invoker: {type: string}
        parent: {type: integer, format: int64, nullable: true, description: The job that started it with a `workflow` step.}
        children:
          type: object
          nullable: true
          description: How many of its own children are in each of the six states. Null if it has none.
          additionalProperties: {type: integer, format: int64}
        cause_job: {type: integer, format: int64, nullable: true}
        cause_event: {type: integer, format: int64, nullable: true}
        created_at: {type: string, format: date-time}
        due_at: {type: string, format: date-time}
        started_at: {type: string, format: date-time, nullable: true}
        seconds: {type: number, nullable: true, description: 'Working time, without waits.'}
        last_turn_at: {type: string, format: date-time, nullable: true}
        gives_up_at: {type: string, format: date-time, nullable: true}
        finished_at: {type: string, format: date-time, nullable: true}
