$schema: https://json-schema.org/draft/2020-12/schema
description: The study's configuration. `expected` is the advice that an error message gives.
type: object
required: [seed, replicates, results_dir, methods, setting, sweeps, unknown_rates]
additionalProperties: false
properties:
  seed: { type: integer, minimum: 0 }
  replicates: { $ref: "#/$defs/count" }
  results_dir:
    type: string
    pattern: '^[^-{}*?\[\]\x00-\x1f][^{}*?\[\]\x00-\x1f]*(?<!\n)\Z'
    expected: a folder without braces, brackets, * or ?, and not starting with a dash
  data_dir: { type: [string, "null"] }
  preset: { enum: [demo] }
  setting: { $ref: "#/$defs/setting" }
  sweeps: { $ref: "#/$defs/sweeps" }
  unknown_rates: { $ref: "#/$defs/rates" }
  focus: { type: [string, "null"] }
  select:
    type: [object, "null"]
    additionalProperties: false
    properties:
      methods: &names
        type: [array, "null"]
        minItems: 1
        items: { $ref: "#/$defs/name" }
        expected: a list of names, such as [wil, lgc] or [polblogs]
      experiments: *names
  style:
    type: [object, "null"]
    additionalProperties: false
    properties:
      formats: { type: array, minItems: 1, items: { enum: [png, pdf, svg] } }
      size:
        anyOf:
          - &inches { type: number, minimum: 1, maximum: 50 }
          - { type: array, minItems: 2, maxItems: 2, items: *inches }
        expected: a width in inches from 1 to 50, or [width, height]
      font: { $ref: "#/$defs/text" }
      font_size: { type: number, minimum: 2, maximum: 72 }
      titles: { type: boolean }
      matplotlib: { $ref: "#/$defs/text" }

  methods:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties: &method
        method: { $ref: "#/$defs/method" }
        title: { $ref: "#/$defs/text" }
        params: { type: object }
        tune: { type: object, additionalProperties: { type: array, minItems: 1 } }
        also_balanced: { type: boolean }
        show: { enum: [all, extended, extras] }
        colour: { type: string, expected: 'a colour such as red, or "#117733" in quotes' }
        marker: { type: string }
        line_style: { enum: [solid, dashed, dotted, dashdot, "-", "--", ":", "-."] }

  simulations:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties: &simulation
        title: { $ref: "#/$defs/text" }
        setting: { $ref: "#/$defs/setting" }
        sweeps: { $ref: "#/$defs/sweeps" }
        cross: { $ref: "#/$defs/sweeps", additionalProperties: { type: array } }

  extras:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      allOf:
        - anyOf: [{ required: [sweeps] }, { required: [unknown_rates] }]
          expected: "`sweeps`, `unknown_rates` or both"
      properties:
        <<: *simulation
        methods: { type: array, minItems: 1, uniqueItems: true, items: { $ref: "#/$defs/name" } }
        unknown_rates: { $ref: "#/$defs/rates" }
        max_replicates: { $ref: "#/$defs/count" }
        plot: { enum: [accuracy, error, recovery] }

  predictions:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      required: [graph]
      additionalProperties: false
      properties:
        <<: &input
          graph: { $ref: "#/$defs/text" }
          labels: { $ref: "#/$defs/text" }
          id_column: &column { type: [string, integer] }
          label_column: { type: [string, integer, array], items: *column }
          source_column: *column
          target_column: *column
          weight_column: *column
          unknown: { type: array, items: { type: [string, number] } }
          unweighted: { type: boolean }
          header: { type: boolean }
          label_header: { type: boolean }
          delimiter: { type: string }
          decimal: { enum: [".", ","] }
          encoding: { type: string }
          comments: { type: boolean }
          format:
            enum: [table, sif, xlsx, gml, graphml, gexf, pajek, mtx, mat, npz, matrix, adjlist, json, parquet, feather, xls, ods, h5ad]
          part: *column
          label_part: *column
          multilabel: { type: boolean }
          directed: { type: boolean }
          features: { type: [string, boolean, array], items: { type: string }, minItems: 1 }
          feature_columns: { type: array, items: *column }
          feature_id_column: *column
          feature_part: *column
          feature_types:
            type: object
            additionalProperties: { enum: [number, time, category, tags, text, vector, id] }
          drop_features: { type: array, items: *column }
          feature_missing: { type: array, items: { type: [string, number] } }
          date_order: { enum: [dmy, mdy] }
          label_separator: { type: string, minLength: 1 }
          missing_ids: { type: array, items: { type: [string, number] } }
          id_type: { enum: [str, int] }
          one_list: { type: boolean }
          edge_type_column: *column
          edge_features: { type: [boolean, string, integer, array], items: *column, minItems: 1 }
          time_column: *column
          signed: { type: boolean }
          two_mode: { type: boolean }
          text_model: { type: [string, boolean], minLength: 1 }
        method: { $ref: "#/$defs/method" }
        params: { type: object }
        objective: { enum: [accuracy, balanced] }
        coverage: { $ref: "#/$defs/rate" }
        doubt: { type: boolean }
        novelty: { type: boolean }
        reasons: { type: boolean }
        top:
          anyOf:
            - { type: integer, minimum: 1 }
            - { type: object, minProperties: 1, additionalProperties: { type: integer, minimum: 1 } }
          expected: "a length for each class, such as {fraud: 100}, or with `values` a length alone"
        title: { type: string }
        only: { $ref: "#/$defs/text" }
        members: { $ref: "#/$defs/text" }
        values: { type: [string, boolean], minLength: 1 }

  datasets: &datasets
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties: &dataset
      type: object
      additionalProperties: false
      allOf:
        - oneOf: [{ required: [file] }, { required: [graph] }, { required: [builtin] }]
          expected: exactly one of `file`, `graph` and `builtin`
        - not: { required: [builtin, labels] }
          expected: no `labels` beside `builtin`
      dependentRequired: { sources: [sha256, file], sha256: [file] }
      properties: &dataset_keys
        <<: *input
        title: { $ref: "#/$defs/text" }
        credit: { $ref: "#/$defs/text" }
        builtin: { enum: [karate] }
        file: &file
          type: string
          pattern: '^[A-Za-z0-9][A-Za-z0-9_. -]{0,99}\Z'
          expected: a file name without a folder (for a path of your own, use `graph`)
        labels_file: *file
        features_file: *file
        fewest_members: { $ref: "#/$defs/count" }
        part_of: { $ref: "#/$defs/text" }
        sha256: { type: string, pattern: '^[0-9a-f]{64}\Z', expected: 64 hexadecimal digits in lower case }
        sources:
          type: array
          items:
            type: object
            required: [url]
            additionalProperties: false
            properties:
              url: { type: string, pattern: "^https?://" }
              member: { $ref: "#/$defs/text" }
        keep: &filter
          type: object
          additionalProperties: { type: array, minItems: 1, items: { type: [string, number] } }
        drop: *filter
        largest_component: { type: boolean }
        unknown_rates: { $ref: "#/$defs/rates" }

  benchmark:
    type: [object, "null"]
    required: [replicates, unknown_rates, methods, tasks]
    additionalProperties: false
    properties:
      replicates: { $ref: "#/$defs/count" }
      unknown_rates: { $ref: "#/$defs/rates" }
      fewest_labels: { $ref: "#/$defs/count" }
      tasks:
        <<: *datasets
        additionalProperties:
          <<: *dataset
          dependentSchemas:
            splits: &with_split
              anyOf: [{ required: [split] }, { required: [split_file] }]
              expected: "`split` or `split_file` beside `splits`, `metric` and `published`"
            metric: *with_split
            published: *with_split
          properties:
            <<: *dataset_keys
            split: { $ref: "#/$defs/text" }
            split_file: *file
            splits: { $ref: "#/$defs/count" }
            metric: { enum: [accuracy, roc_auc] }
            published:
              type: object
              required: [value, source]
              additionalProperties: false
              properties:
                value: { type: number, minimum: 0, maximum: 100 }
                method: { $ref: "#/$defs/text" }
                source: { $ref: "#/$defs/text" }
      methods:
        type: object
        propertyNames: { $ref: "#/$defs/name" }
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            <<: *method
            role: { enum: [subject, rival, peer, control] }
            only: { enum: [with_features, undirected] }
            features: { enum: [withheld, noise] }
            direction: { enum: [random] }
            requires: { $ref: "#/$defs/text" }
            max_replicates: { $ref: "#/$defs/count" }

$defs:
  name:
    type: string
    pattern: '^[A-Za-z0-9][A-Za-z0-9_-]{0,63}\Z'
    expected: a name fit for a path, of up to 64 letters, digits, _ and - (`title` takes any text)
  method:
    type: string
    pattern: '^\w+((\.\w+)*:\w+)?\Z'
    expected: a built-in method, your own as module:function, or a classifier as module:Class
  text: { type: string, minLength: 1 }
  count: &count { type: integer, minimum: 1 }
  positive: &positive { type: number, exclusiveMinimum: 0 }
  share: &share { type: number, minimum: 0, maximum: 1 }
  rate: &rate { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1 }
  rates: { type: array, minItems: 1, uniqueItems: true, items: *rate }

  setting:
    type: object
    additionalProperties: false
    properties:
      nodes: &nodes { type: integer, minimum: 2, maximum: 50000000 }
      classes: &classes { type: integer, minimum: 2, maximum: 1000 }
      mean_degree: *positive
      out_in_ratio: &ratio { type: number, minimum: 0 }
      imbalance: &imbalance { type: number, minimum: 0, exclusiveMaximum: 0.5 }
      size_ratio: &size_ratio { type: number, exclusiveMinimum: 0, maximum: 1 }
      unpopular_share: *share
      label_reliability: *share
      unknown_rate: *rate

  sweeps:
    type: object
    additionalProperties: false
    properties:
      nodes: { <<: &values { type: [array, "null"], minItems: 1, uniqueItems: true }, items: *nodes }
      classes: { <<: *values, items: *classes }
      mean_degree: { <<: *values, items: *positive }
      out_in_ratio: { <<: *values, items: *ratio }
      imbalance: { <<: *values, items: *imbalance }
      size_ratio: { <<: *values, items: *size_ratio }
      unpopular_share: { <<: *values, items: *share }
      label_reliability: { <<: *values, items: *share }
      unknown_rate: { <<: *values, items: *rate }

  # By built-in method, so that a wrong one fails before any job. A test ties these to the code.
  parameters:
    wil:
      alpha: { anyOf: [*rate, { const: cv }], expected: "a number strictly between 0 and 1, or cv" }
      rho: { <<: *share, type: [number, "null"] }
      terms: &optional_count { type: [integer, "null"], minimum: 1 }
      max_iterations: *count
      seed: &seed { type: integer, minimum: 0 }
    hmn: &sweeping { sweeps: *optional_count, max_iterations: *count }
    lgc: { <<: *sweeping, alpha: *rate }
    parw: { <<: *sweeping, absorption: *positive }
    camlp: { <<: *sweeping, beta: *positive }
    mad: { <<: *sweeping, mu1: *positive, mu2: *positive, mu3: *positive }
    poisson: { max_iterations: *count }
    bp: { max_sweeps: *optional_count }
    auto: &seeded { seed: *seed }
    link: *seeded
    ridge: *seeded
    roles: *seeded
    spectral: *seeded
    trees: *seeded
