$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  The study's configuration. Every key has a `description`, from which the manual's reference is
  made. `expected` is the advice that an error message gives.
type: object
required: [seed, replicates, results_dir, methods, setting, sweeps, unknown_rates]
additionalProperties: false
properties:
  seed:
    description: The master seed. Every graph and split derives from it and from its own identity.
    type: integer
    minimum: 0
  replicates:
    description: How often each experiment is repeated, with new graphs or new known nodes.
    $ref: "#/$defs/count"
  results_dir:
    description: The folder that the study writes to.
    type: string
    pattern: '^[^-{}*?\[\]\x00-\x1f][^{}*?\[\]\x00-\x1f]*(?<!\n)\Z'
    expected: a folder without braces, brackets, * or ?, and not starting with a dash
  data_dir:
    description: A folder that already holds the data files. `WILNET_DATA_DIR` takes precedence.
    type: [string, "null"]
  preset:
    description: The preset that the config came from. `scripts/run demo` sets it; you need not.
    enum: [demo]
  setting:
    description: The centre of every simulation grid.
    $ref: "#/$defs/setting"
  sweeps:
    description: The simulation grid. Each sweep moves one parameter away from the centre.
    $ref: "#/$defs/sweeps"
  unknown_rates:
    description: The shares of the labels to hide on the real networks.
    $ref: "#/$defs/rates"
  focus:
    description: >-
      The method that is drawn on top and tested against the others. By default it is `wil`, or
      without that the first method. The panel for `rho` is drawn only if the focus is WIL.
    type: [string, "null"]
  select:
    description: Run and show only a part of the study.
    type: [object, "null"]
    additionalProperties: false
    properties:
      methods: &names
        description: Run and show only these methods.
        type: [array, "null"]
        minItems: 1
        items: { $ref: "#/$defs/name" }
        expected: a list of names, such as [wil, lgc] or [polblogs]
      experiments:
        description: >-
          Run and show only these entries of `experiments`, `simulations`, `datasets`, `extras` and
          `predictions`, and the figures of `theory` if that is named. `ENTRY_DATA` names one data
          set of an entry. An extra runs on the selected data sets.
        <<: *names
  without:
    description: >-
      Leave out the real networks of these names, as when their files cannot be downloaded.
    <<: *names
  reuse_scores:
    description: >-
      With `false`, the baselines of the standard suite run again, and their kept scores are not used.
    type: boolean
    expected: true or false, which --config takes only as True or False
  kept_results:
    description: >-
      The folder of the tables that `verify` compares a run with, such as a copy of `results/tables`.
      By default they are those of the shipped study.
    $ref: "#/$defs/text"
  metrics:
    description: Metrics of your own, each under a name of your choice.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      required: [function]
      additionalProperties: false
      properties:
        function:
          description: >-
            A `module:function` of the test nodes' true classes and their probabilities, which
            returns a number.
          type: string
          pattern: '^\w+(\.\w+)*:\w+\Z'
          expected: your own function as module:function
        title:
          description: The metric's name in figures and tables.
          $ref: "#/$defs/text"
        higher_is_better:
          description: Whether a higher score is better, as it is by default.
          type: boolean
  style:
    description: How the figures look.
    type: [object, "null"]
    additionalProperties: false
    properties:
      formats:
        description: >-
          The figures' file formats. A PNG is always written, because the report embeds it.
        type: array
        minItems: 1
        items: { enum: [png, pdf, svg] }
      size:
        description: Each figure's width in inches, or `[width, height]`.
        anyOf:
          - &inches { type: number, minimum: 1, maximum: 50 }
          - { type: array, minItems: 2, maxItems: 2, items: *inches }
        expected: a width in inches from 1 to 50, or [width, height]
      font:
        description: A font that Matplotlib finds, or `serif`.
        $ref: "#/$defs/text"
      font_size:
        description: The size of the font in points.
        type: number
        minimum: 2
        maximum: 72
      titles:
        description: With `false`, the title above each figure is left out. Panels keep theirs.
        type: boolean
      matplotlib:
        description: The name or the file of a Matplotlib style sheet.
        $ref: "#/$defs/text"

  methods:
    description: The methods of the study, each under a name of your choice.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        <<: &method
          method:
            description: >-
              A built-in method, your own as `module:function`, or a classifier of scikit-learn or
              scikit-network as `module:Class`. By default it is the entry's name.
            $ref: "#/$defs/method"
          title:
            description: The method's name in figures and tables.
            $ref: "#/$defs/text"
          params:
            description: >-
              The method's parameters, such as `{alpha: 0.9}`.
            type: object
          tune:
            description: >-
              For each parameter, the values to choose among, such as `{alpha: [0.5, 0.9]}`. Every fit
              chooses anew: on the validation nodes, or without any by cross-validation on its known
              labels. For a neural baseline, `true` takes its own grid.
            type: [object, boolean]
            additionalProperties: { type: array, minItems: 1 }
          command:
            description: >-
              In place of `method`, a program to run, such as `Rscript mine.R {edges} {known}
              {scores}`.
            $ref: "#/$defs/text"
          sources:
            description: The files of a `command`. An edit to one runs the method again.
            type: array
            items: { $ref: "#/$defs/text" }
          timeout:
            description: The most seconds that a `command` may take for one prediction.
            $ref: "#/$defs/positive"
          conda:
            description: >-
              The file or the name of the conda environment that the method runs in, with
              `--software-deployment-method conda`.
            $ref: "#/$defs/text"
          resources:
            description: "Snakemake's resources for this method's jobs alone, such as `{gpu: 1}`."
            type: object
            propertyNames: { pattern: '^[a-z]\w*\Z', expected: the name of a resource }
            additionalProperties: { type: [integer, string] }
          also_balanced:
            description: >-
              Also score the decision under the balanced objective, for the figure on imbalance.
            type: boolean
          colour:
            description: The colour of its curves, by Matplotlib's name or as `"#117733"`.
            type: string
            expected: 'a colour such as red, or "#117733" in quotes'
          marker:
            description: The marker on its curves, by Matplotlib's name, such as `s`.
            type: string
          line_style:
            description: The line style of its curves.
            enum: [solid, dashed, dotted, dashdot, "-", "--", ":", "-."]
        show:
          description: >-
            Where the method appears. `all`, the default, is every figure; `extended` leaves it out
            of the paper's own figures; and `extras` runs it only where an entry of `extras` or
            `experiments` names it.
          enum: [all, extended, extras]

  simulations:
    description: >-
      The paper's experiments on simulated networks, each under a name of your choice. This is a
      short form of `experiments`, like `datasets` and `extras`.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties: &simulation
        title:
          description: The experiment's name in figures and tables.
          $ref: "#/$defs/text"
        setting:
          description: Changes to the top-level `setting`, for this experiment.
          $ref: "#/$defs/setting"
        sweeps:
          description: >-
            The sweeps of this experiment. A simulation takes the top-level `sweeps` by default.
          $ref: "#/$defs/sweeps"
        cross: &cross
          description: The sweeps are repeated for each combination of these values.
          $ref: "#/$defs/sweeps"
        metric: &metric
          description: >-
            The score that figures, tables and tests report: a built-in metric, an entry of `metrics`,
            or `module:function`. The default is `accuracy`.
          $ref: "#/$defs/text"

  extras:
    description: >-
      Further experiments, each of which is a target under its name. One with `sweeps` simulates,
      and one with `unknown_rates` runs on every data set.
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
        methods:
          description: The methods to run. By default they are those of the main study.
          type: array
          minItems: 1
          uniqueItems: true
          items: { $ref: "#/$defs/name" }
        unknown_rates:
          description: The shares of the labels to hide on each data set.
          $ref: "#/$defs/rates"
        max_replicates: &max_replicates
          description: The most replicates to run, however high `replicates` is.
          $ref: "#/$defs/count"
        plot: &plot
          description: >-
            What the figure shows: the `scores`, by default; the `leads` over the best rival, data
            set by data set; the `cost` in time and memory against size; or the paper's `error`
            against the mean degree, or `recovery` against the phase boundaries. `accuracy` is another name for `scores`. With a list, each further
            figure is named `NAME_PLOT`.
          anyOf:
            - &plot_name { enum: [scores, leads, cost, error, recovery, accuracy] }
            - { type: array, minItems: 1, uniqueItems: true, items: *plot_name }
          expected: scores, leads, cost, error or recovery, or a list of those
        breakdown: &breakdown
          description: >-
            Also score groups of the test nodes: by `degree`, by `class`, or by `homophily`, which is
            the share of a node's neighbours that are of its class.
          type: array
          minItems: 1
          uniqueItems: true
          items: { enum: [degree, class, homophily] }

  predictions:
    description: >-
      Networks to label, estimate or rank, each under a name of your choice. The table, a picture
      and the report go to `predictions/` in the results.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      required: [graph]
      additionalProperties: false
      properties:
        <<: &input
          graph:
            description: The path of the network's file.
            $ref: "#/$defs/text"
          labels:
            description: >-
              The path of a table of node ids and classes. By default the classes are a node
              attribute.
            $ref: "#/$defs/text"
          # It stands for the input options, which wilnet/options.py declares.
          $input_options: { without: [only] }
        $input_options: { without: [] }
        method:
          description: >-
            A built-in method, `module:function` or `module:Class`. The default is `auto`.
          $ref: "#/$defs/method"
        params:
          description: The method's parameters.
          type: object
        objective:
          description: With `balanced`, each class counts alike in the decision, however rare it is.
          enum: [accuracy, balanced]
        coverage:
          description: >-
            How often the sets of classes, or the intervals of values, should hold the truth, such
            as 0.9.
          $ref: "#/$defs/rate"
        doubt:
          description: Add a column with each known label's probability of being wrong.
          type: boolean
        novelty:
          description: Add a column that says how unlike every known node each node is.
          type: boolean
        reasons:
          description: Add a column with the facts that speak most for each answer.
          type: boolean
        top:
          description: >-
            The length of a shortlist for each class, such as `{fraud: 100}`. With `values` it is a
            length alone.
          anyOf:
            - { type: integer, minimum: 1 }
            - { type: object, minProperties: 1, additionalProperties: { type: integer, minimum: 1 } }
          expected: "a length for each class, such as {fraud: 100}, or with `values` a length alone"
        title:
          description: The title of the report.
          type: string
        members:
          description: The path of the known members of a class. The other nodes are then ranked.
          $ref: "#/$defs/text"
        values:
          description: >-
            The path of the known numbers, or `true` for a node attribute. A number is then
            estimated for every node.
          type: [string, boolean]
          minLength: 1

  datasets:
    description: >-
      Labelled networks, each under a name of your choice. The methods of the study are scored on
      each, and entries of `experiments` can name them. An entry needs exactly one of `file`,
      `graph`, `builtin` and `catalogue`. Nodes without a class are not scored.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      allOf:
        - oneOf: [{ required: [file] }, { required: [graph] }, { required: [builtin] }, { required: [catalogue] }]
          expected: exactly one of `file`, `graph`, `builtin` and `catalogue`
      properties:
        <<: &network
          <<: *input
          title:
            description: The data set's name in figures and tables.
            $ref: "#/$defs/text"
          credit:
            description: Whom the report credits for the data.
            $ref: "#/$defs/text"
          catalogue:
            description: >-
              The name of a data set that `wilnet datasets` lists. The other keys change how it is
              read.
            $ref: "#/$defs/text"
          builtin:
            description: A network that comes with networkx, and needs no file.
            enum: [karate]
          file: &file
            description: >-
              The name of a published file. It is looked for in `data_dir` and under `resources/`,
              and otherwise downloaded as `sources` or `resources/sources.yaml` says.
            type: string
            pattern: '^[A-Za-z0-9][A-Za-z0-9_. -]{0,99}\Z'
            expected: a file name without a folder (for a path of your own, use `graph`)
          labels_file:
            description: A published file that holds the labels. It is found like `file`.
            <<: *file
          features_file:
            description: A published file that holds the features. It is found like `file`.
            <<: *file
          fewest_members:
            description: A class with fewer members than this counts as unknown.
            $ref: "#/$defs/count"
          part_of:
            description: >-
              The group of data sets over which an experiment's leads are averaged, such as
              `held out`.
            $ref: "#/$defs/text"
          sha256:
            description: The checksum that every copy of `file` must match.
            type: string
            pattern: '^[0-9a-f]{64}\Z'
            expected: 64 hexadecimal digits in lower case
          sources:
            description: >-
              Where to download `file` from. The sources are tried in order, and need `sha256`.
            type: array
            items:
              type: object
              required: [url]
              additionalProperties: false
              properties:
                url:
                  description: The address of the file, or of a zip archive that holds it.
                  type: string
                  pattern: "^https?://"
                member:
                  description: The file's name inside the zip archive.
                  $ref: "#/$defs/text"
          keep: &filter
            description: >-
              Keep only the nodes that have these values of an attribute, such as `{year: [2008,
              2009]}`.
            type: object
            additionalProperties: { type: array, minItems: 1, items: { type: [string, number] } }
          drop:
            description: >-
              Remove the nodes that have these values of an attribute, such as `{dorm: [0]}`.
            <<: *filter
          largest_component:
            description: >-
              Keep only the largest connected component, after `keep` and `drop`. The default is
              `true` under `datasets`, and `false` elsewhere.
            type: boolean
          split:
            description: >-
              The path of the network's published splits. That is an `.npz` with `train` and `test`
              as node numbers, or with `train_masks` and `test_masks`. It may have `val` or
              `val_masks` too.
            $ref: "#/$defs/text"
          split_file:
            description: A published file that holds the splits. It is found like `file`.
            <<: *file
          split_format:
            description: >-
              With `planetoid`, the file of splits lists the test nodes. The first twenty nodes for
              each class are then for training, and the next 500 for validation.
            enum: [npz, planetoid]
          metric: *metric
          published:
            description: A score from the literature, to quote in the experiment's table.
            type: object
            required: [value, source]
            additionalProperties: false
            properties:
              value:
                description: The score, in percent if it is a share.
                type: number
                minimum: 0
                maximum: 100
              method:
                description: The method that reached it.
                $ref: "#/$defs/text"
              source:
                description: The publication that reports it.
                $ref: "#/$defs/text"
        unknown_rates: &own_rates
          description: >-
            The shares of the labels to hide on this network, in place of the common ones.
          $ref: "#/$defs/rates"

  experiments:
    description: >-
      Experiments of any kind, each of which is a target under its name. The entry `benchmark` is
      preset, and a mapping under that name changes it.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      required: [data]
      additionalProperties: false
      properties:
        title:
          description: The experiment's name in figures and tables.
          $ref: "#/$defs/text"
        split:
          description: >-
            Which labels are known, such as `{known: 0.1}`, which is the default. A split's name
            alone, such as `published`, stands for `{published: true}`.
          type: [string, object]
        <<: &design
          setting:
            description: >-
              What holds wherever no sweep moves it: perturbations, parameters of the generator, or
              keys of the split.
            $ref: "#/$defs/setting"
          sweeps:
            description: >-
              Each sweep moves one key of the setting or of the split, or a method's parameter as
              `METHOD.PARAMETER`.
            $ref: "#/$defs/sweeps"
          cross: *cross
          metric: *metric
          replicates:
            description: The number of replicates, in place of the study's.
            $ref: "#/$defs/count"
        max_replicates: *max_replicates
        plot: *plot
        breakdown: *breakdown
        further_metrics:
          description: Metrics to record in the scores and the summaries, beside the standard ones.
          type: array
          items: { $ref: "#/$defs/text" }
        table_at:
          description: >-
            The point of the grid that the printed table and the breakdown's figure show, such as
            `{per_class: 5}`. By default it is the first that is nearest to the centre.
          type: object
        keep_predictions:
          description: Keep each test node's prediction, in `node_predictions/`.
          type: boolean
        on_request:
          description: Leave the experiment out of the default run.
          type: boolean
        data:
          description: >-
            The data sets, as a mapping by name or as a list. An item of a list is a name, or a
            mapping with a `name`. A data set is an entry of `datasets`, a name that `wilnet
            datasets` lists, a `generator` with its parameters, or a network that is defined here. Its keys take precedence over the
            experiment's.
          type: [array, object]
          minProperties: 1
          propertyNames: { $ref: "#/$defs/name" }
          additionalProperties:
            type: object
            additionalProperties: false
            properties:
              <<: [*network, *design]
              generator:
                description: >-
                  `pdcbm`, `lfr`, or your own as `module:function`. Its parameters stand beside it.
                $ref: "#/$defs/text"
              rivals:
                description: With `false`, only the subject runs on this data set.
                type: boolean
        methods:
          description: >-
            The methods, as a mapping by name or as a list, like `data`. By default they are those
            of the main study. An entry without `method` builds on the entry of its name under
            `methods`, if there is one. What is defined here stays within this experiment.
          type: [array, object]
          minProperties: 1
          propertyNames: { $ref: "#/$defs/name" }
          additionalProperties:
            type: object
            additionalProperties: false
            properties:
              <<: &own_method
                <<: *method
                role:
                  description: >-
                    The `subject` is tested against the others; by default that is the focus. A
                    `peer` is a `rival` that is also compared by itself, and a `control` is the
                    subject with misleading input.
                  enum: [subject, rival, peer, control]
                only:
                  description: >-
                    Run it only on the data sets that have features, or only on the undirected ones.
                  enum: [with_features, undirected]
                requires:
                  description: A Python module without which the entry is left out.
                  $ref: "#/$defs/text"
                max_replicates:
                  description: The most replicates to run this method on.
                  $ref: "#/$defs/count"
              perturbations:
                description: "Perturbations for this method alone, such as `{feature_removal: 1}`."
                type: object

  benchmark:
    description: >-
      The earlier form of `experiments.benchmark`. In `config.yaml` it replaces the preset, and in a
      further config file it changes the preset.
    type: [object, "null"]
    additionalProperties: false
    properties:
      replicates:
        description: The number of random splits of each task.
        $ref: "#/$defs/count"
      unknown_rates:
        description: The shares of the labels to hide.
        $ref: "#/$defs/rates"
      fewest_labels: &fewest_labels
        description: At least this many labels are known, however small the network is.
        $ref: "#/$defs/count"
      tasks:
        description: >-
          The benchmark's networks. One with `split` or `split_file` runs only the subject, on that.
        type: object
        additionalProperties:
          type: [object, "null"]
          additionalProperties: false
          properties:
            <<: *network
            unknown_rates: *own_rates
            splits:
              description: How many of the file's splits to run. The default is one.
              $ref: "#/$defs/count"
      methods:
        description: The benchmark's methods.
        type: object
        additionalProperties:
          type: [object, "null"]
          additionalProperties: false
          properties:
            <<: *own_method
            features:
              description: Withhold the task's features, or give noise as features.
              enum: [withheld, noise]
            direction:
              description: Give the edges a random direction.
              enum: [random]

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

  # The keys of these two are those of the splits, the perturbations and the generators below.
  setting: { type: object }
  sweeps:
    type: [object, "null"]
    additionalProperties: { type: [array, "null"], minItems: 1, uniqueItems: true }

  # Each part of an experiment has a file in wilnet/study/, and an entry here. A `title` is what
  # the axis of a figure says when the key is swept.
  splits:
    known:
      title: Share of labels known
      description: The share of the nodes whose label is known, drawn at random.
      <<: *rate
    unknown_rate:
      title: Unknown rate
      description: The share of the nodes whose label is hidden, drawn at random.
      <<: *rate
    count:
      title: Known labels
      description: The number of nodes whose label is known, drawn at random.
      <<: *count
    per_class:
      title: Labels per class
      description: The number of known nodes in each class, drawn at random.
      <<: *count
    published:
      title: Published splits
      description: >-
        The splits in the data set's `split` or `split_file`, or with a number the first so many.
        Replicate i takes split i, and starts again with a new seed when the splits run out.
      anyOf: [{ const: true }, *count]
      expected: true, or the number of splits to use

  split_options:
    fewest_labels: { <<: *fewest_labels, title: Fewest labels }
    validation:
      title: Validation labels
      description: >-
        The number of further nodes, or below 1 their share, whose labels serve `tune` and early
        stopping. They are never scored. A published split has its own, which 0 leaves unused.
      anyOf: [{ type: integer, minimum: 0 }, *rate]
      expected: a number of nodes, or a share below 1
    bias:
      title: Bias of the labels
      description: >-
        With `hubs`, a node is drawn in proportion to the square of its degree. With `region`, the
        known nodes are those nearest to one random node.
      enum: [none, hubs, region]

  perturbations:
    label_noise:
      title: Share of wrong labels
      description: The probability that a known label is of another class than the true one.
      <<: *share
    edge_removal:
      title: Share of edges removed
      description: The share of the edges to remove, after any have been added.
      <<: *share
    edge_addition:
      title: Random edges added, per edge
      description: The number of random edges to add, as a share of those that there are.
      type: number
      minimum: 0
    feature_removal:
      title: Share of features removed
      description: The share of the features' columns to remove.
      <<: *share
    noise_features:
      title: Columns of noise
      description: Replace the features by so many columns of noise.
      type: integer
      minimum: 0
    random_direction:
      title: Random direction
      description: Give each edge a direction at random.
      type: boolean

  metrics:
    accuracy: { description: The share of the test nodes that are predicted rightly. }
    balanced_accuracy: { description: The mean recall of the classes. }
    macro_f1: { description: The mean F1 of the classes. }
    minority_recall: { description: The recall of the smallest class. }
    commonest_accuracy: { description: The accuracy of always guessing the commonest known class. }
    calibration_error: { description: The mean gap between confidence and accuracy. }
    roc_auc: { description: "The area under the ROC curve, averaged over the classes." }
    average_precision:
      description: The average precision of the smaller of two classes, or its mean over more.
    log_loss: { description: "The logarithmic loss, with probabilities of at least a millionth." }
    seconds: { description: "The processor time of a prediction, without imports or compiling." }
    memory: { description: "A prediction's peak memory in MB, beyond the libraries and the graph." }

  generators:
    pdcbm:
      nodes: &nodes
        title: Nodes n
        description: The number of nodes (the paper's n). The default is 2,000.
        type: integer
        minimum: 2
        maximum: 50000000
      classes:
        title: Classes K
        description: The number of classes (K). The default is 2.
        type: integer
        minimum: 2
        maximum: 1000
      mean_degree:
        title: Mean degree λ
        description: The expected mean degree (lambda). The default is 7.
        <<: *positive
      out_in_ratio:
        title: Out-in ratio β
        description: >-
          The probability of an edge between classes, over that within a class (beta). The default
          is 0.2.
        type: number
        minimum: 0
      imbalance:
        title: Imbalance Δ
        description: >-
          How unequal the classes are (Delta). Two classes have the shares 1/2 - Delta and 1/2 +
          Delta. The default is 0.
        type: number
        minimum: 0
        exclusiveMaximum: 0.5
      size_ratio:
        title: Size ratio s
        description: >-
          The size of the smallest class over that of the largest. It replaces `imbalance`.
        type: number
        exclusiveMinimum: 0
        maximum: 1
      unpopular_share:
        title: Unpopular share γ
        description: The share of the nodes whose popularity is 0.2 and not 1 (gamma). The default is 0.
        <<: *share
      label_reliability:
        title: Label reliability ν
        description: The probability that a shown label is right (nu). The default is 1.
        <<: *share
      features: &features
        title: Features
        description: The number of features, each normal around a mean for its class. The default is 0.
        type: integer
        minimum: 0
      feature_signal: &feature_signal
        title: Signal in the features
        description: >-
          The distance between two classes' mean features, in standard deviations of the noise. The
          default is 1.5.
        type: number
        minimum: 0
    lfr:
      nodes: { <<: *nodes, title: Nodes, description: "The number of nodes. The default is 1,000." }
      mean_degree: { <<: *positive, title: Mean degree, description: The mean degree. The default is 15. }
      max_degree: { <<: *count, title: Highest degree, description: The highest degree. The default is 50. }
      mixing:
        title: Share of edges between communities
        description: The share of each node's edges that leave its community (mu). The default is 0.3.
        <<: *share
      degree_exponent:
        title: Exponent of the degrees
        description: The exponent of the degrees' power law. The default is 2.
        <<: *positive
      size_exponent:
        title: Exponent of the sizes
        description: The exponent of the power law of the communities' sizes. The default is 1.
        <<: *positive
      min_community:
        title: Smallest community
        description: The least size of a community. The default is 50.
        <<: *count
      max_community:
        title: Largest community
        description: The greatest size of a community. The default is 200.
        <<: *count
      features: *features
      feature_signal: *feature_signal

  # By built-in method, so that a wrong one fails before any job. A test ties these to the code.
  parameters:
    wil:
      alpha:
        description: The discount for each step of a walk, or `cv` to choose it on the known labels.
        anyOf: [*rate, { const: cv }]
        expected: a number strictly between 0 and 1, or cv
      rho:
        description: The weight of the random walk. By default it is chosen on the known labels.
        <<: *share
        type: [number, "null"]
      terms:
        description: Cut the series of walks after this power. By default it is not cut.
        <<: &optional_count { type: [integer, "null"], minimum: 1 }
      max_iterations: &max_iterations
        description: The most iterations that the solver may take.
        <<: *count
      seed: &seed
        description: The seed of the method's random choices. The study gives it one.
        type: integer
        minimum: 0
    hmn: &sweeping
      sweeps:
        description: Run this many sweeps. By default the method runs to convergence.
        <<: *optional_count
      max_iterations: *max_iterations
    lgc:
      <<: *sweeping
      alpha: { <<: *rate, description: How much of a score comes from the neighbours. }
    parw:
      <<: *sweeping
      absorption: { <<: *positive, description: The rate at which a walk stops at a node. }
    camlp:
      <<: *sweeping
      beta: { <<: *positive, description: The influence of a neighbour against a node's own prior. }
    mad:
      <<: *sweeping
      mu1: { <<: *positive, description: The weight of the known labels. }
      mu2: { <<: *positive, description: The weight of the neighbours. }
      mu3: { <<: *positive, description: The weight of abandoning a walk. }
    poisson: { max_iterations: *max_iterations }
    bp:
      max_sweeps: { <<: *optional_count, description: The most steps of expectation maximisation. }
    auto: &seeded { seed: *seed }
    link: *seeded
    ridge: *seeded
    roles: *seeded
    spectral: *seeded
    trees: *seeded
    mlp: &neural
      width: { <<: *count, description: "The size of each hidden layer: 128, or for `gat` 64." }
      layers: { <<: *count, description: The number of layers. The default is 2. }
      dropout:
        description: The share of the hidden units, and of sparse features, to drop. The default is 0.7.
        type: number
        minimum: 0
        exclusiveMaximum: 1
      residual:
        description: Add a linear map of each layer's input. By default `gcn` and `gat` do.
        type: boolean
      normalise: { type: boolean, description: Apply layer normalisation. By default none is. }
      learning_rate: { <<: *positive, description: Adam's learning rate. The default is 0.01. }
      weight_decay: { type: number, minimum: 0, description: Adam's weight decay. The default is 0.0005. }
      epochs:
        description: The most epochs. The default is 500, and without validation nodes at most 200 run.
        <<: *count
      patience: { <<: *count, description: Stop after so many epochs without a gain. The default is 50. }
      seed: *seed
    gcn: *neural
    sage: *neural
    gat: *neural
    appnp: *neural

  # What `tune: true` chooses among.
  grids:
    mlp: &plain_grid { width: [128, 512], dropout: [0.7, 0.3], normalise: [false, true] }
    appnp: *plain_grid
    sage: &deep_grid { layers: [2, 4], dropout: [0.7, 0.3], normalise: [false, true] }
    gcn: &residual_grid { <<: *deep_grid, residual: [true, false] }
    gat: *residual_grid
