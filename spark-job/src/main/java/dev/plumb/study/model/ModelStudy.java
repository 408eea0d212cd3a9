package dev.plumb.study.model;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.formula.Formulas;
import dev.plumb.io.storage.Json;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.Curves;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.ExternalModel;
import dev.plumb.problem.FailedValues;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Model;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.ScopedModel;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.execution.Evaluator;
import dev.plumb.study.CurveBlock;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * A study that describes a simulator.
 *
 * @param failureShare the share of runs that may fail
 * @param identity a digest of what decides the model's outputs, as far as Plumb can see it
 * @param warnings about the way that the model is described
 * @param fingerprinter as {@link Study#fingerprinter}, once the model's own files have been read
 */
public record ModelStudy(
        Simulation simulation,
        double failureShare,
        String identity,
        List<String> warnings,
        BiFunction<String, JsonNode, String> fingerprinter) {
    /** The jobs that embedded Spark keeps in a queue, unless the study says; heuristic. */
    private static final int USUAL_QUEUED = 64;

    private enum OnFailure {
        WORST,
        IGNORE
    }

    public static ModelStudy of(Study study) {
        StudySection model = study.root().child("model");
        if (Stream.of("formulas", "class", "python", "command")
                        .filter(model::has)
                        .count()
                != 1) {
            throw new InputException(
                    "this verb needs a study whose 'model' has exactly one of formulas, class, python and command"
                            + (study.root().has("data") ? "; for a table of runs, use optimize" : ""));
        }
        ModelInputs inputs = ModelInputs.of(study);
        Model own = read(study, model, inputs);
        Curves curves = inputs.use(
                study,
                own,
                own instanceof Formulas formulas
                        ? formulas.curveOutputs()
                        : CurveBlock.declared(study, inputs.axes(), "along", "file", "column"));
        inputs.scope().requireApart(own.outputs());
        Model scoped = ScopedModel.of(own, inputs.points(), inputs.scope());
        // Formulas give their readings themselves, and so with exact gradients.

        Model made = curves.axes().isEmpty()
                ? scoped
                : new CurveModel(
                        own instanceof Formulas ? formulas(study, model, inputs, curves.readings()) : scoped,
                        inputs.names(),
                        inputs.fields(),
                        curves);
        FailedValues failed = study.failedValues();
        return new ModelStudy(
                new Simulation(
                        inputs.space(),
                        inputs.random(),
                        failed.codes().length == 0 ? made : new ScreenedModel(made, failed),
                        model.has("on-failure") && model.choice("on-failure", OnFailure.WORST) == OnFailure.IGNORE),
                model.number("max-failures", Campaign.DEFAULT_FAILURE_SHARE),
                (curves.axes().isEmpty() ? identity(own) : identity(own, inputs))
                        + (scoped.equals(own)
                                ? ""
                                : DigestUtils.sha256Hex(inputs.scope().identity(own.inputs()))),
                own instanceof CommandModel command
                        ? command.deck().warnings(command.command(), inputs.random())
                        : List.of(),
                study.fingerprinter());
    }

    private static Model read(Study study, StudySection model, ModelInputs inputs) {
        if (model.has("command")) {
            return CommandBlock.read(study, model, inputs);
        }
        if (model.has("python")) {
            return PythonBlock.read(study, model, inputs);
        }
        return model.has("class")
                ? load(
                        study,
                        model.allowing("class", "max-failures", "on-failure").text("class"))
                : formulas(study, model.allowing("formulas", "max-failures", "on-failure"), inputs, List.of());
    }

    /** A run's inputs mean another field if its mean or its modes change. Six digits hide the rounding of their computation. */
    private static String identity(Model model, ModelInputs inputs) {
        return DigestUtils.sha256Hex(identity(model)
                + inputs.axes().values().stream()
                        .map(axis -> Arrays.toString(axis.at()))
                        .toList()
                + inputs.fields().stream()
                        .map(field -> DoubleStream.concat(
                                        Arrays.stream(field.mean()),
                                        Arrays.stream(field.modes().column(0)))
                                .mapToObj(value -> Text.number(value, 6))
                                .toList())
                        .toList());
    }

    private static String identity(Model model) {
        if (model instanceof PythonModel python) {
            return DigestUtils.sha256Hex(python.identity());
        }
        return DigestUtils.sha256Hex(
                model instanceof CommandModel command
                        ? command.identity()
                        : model instanceof Formulas formulas
                                ? formulas.texts().toString()
                                : model.getClass().getName() + DigestUtils.sha256Hex(code(model.getClass())));
    }

    private static byte[] code(Class<?> type) {
        try (InputStream code = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            return code == null ? new byte[0] : code.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read model.class " + type.getName() + ": " + e.getMessage(), e);
        }
    }

    /** The same study as a search should see it, as in {@link RowError#cautious}. */
    public ModelStudy cautious(Study study) {
        return new ModelStudy(
                simulation.under(RandomBlock.cautious(study, simulation.random())),
                failureShare,
                identity,
                warnings,
                fingerprinter);
    }

    /** The same study with no level but the last. */
    public ModelStudy atLastLevel() {
        return new ModelStudy(
                simulation.over(Fidelity.of(simulation.space()).atLastLevel(simulation.space())),
                failureShare,
                identity,
                warnings,
                fingerprinter);
    }

    /** The same study of another form of its model. */
    public ModelStudy with(Model other) {
        return new ModelStudy(
                new Simulation(simulation.space(), simulation.random(), other, simulation.ignoresFailures()),
                failureShare,
                identity,
                warnings,
                fingerprinter);
    }

    /**
     * Whether a finished result with this fingerprint came from this model, with its files as they are now and its
     * inputs in the same order.
     */
    public boolean madeResult(Study study, JsonNode result, String fingerprint) {
        JsonNode then = result.path("settings");
        JsonNode now = Json.MAPPER.valueToTree(study.resolved());
        return fingerprinter.apply(result.path("verb").asText(), then).equals(fingerprint)
                && Stream.of("command", "class", "inputs", "outputs", "format", "template", "files")
                        .allMatch(key -> then.path("model")
                                .path(key)
                                .equals(now.path("model").path(key)))
                && Stream.of("design", "random")
                        .allMatch(key -> layout(then.path(key)).equals(layout(now.path(key))));
    }

    /** Some inputs' names in order, each with its labels. */
    private static List<String> layout(JsonNode inputs) {
        List<String> layout = new ArrayList<>();
        inputs.fieldNames()
                .forEachRemaining(name -> layout.add(name
                        + (inputs.get(name).at("/values/0").isTextual()
                                ? inputs.get(name).get("values")
                                : "")));
        return layout;
    }

    /** One run as the model would get it: a program's command and input file, or else the values. */
    public List<String> shown(double[] inputs) {
        if (ScreenedModel.unwrap(simulation.model()) instanceof CommandModel command) {
            return command.shown(inputs);
        }
        return List.of(simulation.space().describe(inputs)
                + IntStream.range(0, simulation.random().size())
                        .mapToObj(k -> ", " + simulation.random().names().get(k) + " = "
                                + Text.number(inputs[simulation.space().size() + k]))
                        .collect(Collectors.joining()));
    }

    /** A plan's lines, with one of its runs under a heading. */
    public List<String> plan(String summary, String heading, double[] inputs) {
        return Stream.concat(Stream.of(summary, heading), shown(inputs).stream().map(line -> "  " + line))
                .toList();
    }

    /** A design beside the medians of the random inputs. */
    public double[] typical(double[] design) {
        return new Evaluator(simulation)
                .design(design)
                .normals(new double[simulation.random().size()])
                .inputs();
    }

    private static Model formulas(Study study, StudySection model, ModelInputs inputs, List<String> readings) {
        StudySection section = model.child("formulas");
        Map<String, String> formulas = new LinkedHashMap<>();
        section.keys().forEach(name -> formulas.put(name, study.inScope(section.text(name))));
        readings.forEach(reading -> formulas.put(reading, reading));
        return new Formulas(inputs.points(), inputs.curves(), formulas);
    }

    private static Model load(Study study, String name) {
        try {
            // Not initialised until it is known to be a model.
            Class<?> type = Class.forName(name, false, Thread.currentThread().getContextClassLoader());
            if (!Model.class.isAssignableFrom(type)) {
                throw new InputException("model.class " + name + " does not implement " + Model.class.getName());
            }
            study.dependOn(code(type));
            return type.asSubclass(Model.class).getConstructor().newInstance();
        } catch (ClassNotFoundException | NoClassDefFoundError e) {
            throw new InputException("model.class: " + e.getMessage() + " was not found; give its jar with --jars", e);
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new InputException(
                    "model.class " + name
                            + " must be public, with a public constructor that takes no arguments and succeeds: "
                            + Objects.requireNonNullElse(e.getCause(), e),
                    e);
        }
    }

    /** A campaign that runs this model. A run fails unless the {@code needed} columns are finite. */
    public Campaign campaign(List<String> needed, RunStore store, Fanout fanout, Journal journal) {
        return new Campaign(simulation, needed, failureShare, store, fanout).watchedBy(journal);
    }

    /** The same study of a program that gets one try for each run. */
    public ModelStudy withoutRetries() {
        return with(command().orElseThrow().withoutRetries());
    }

    /** The queue that the model's runs go through, if there is one. */
    public Optional<QueueLauncher> queue() {
        return command()
                .map(CommandModel::launcher)
                .filter(QueueLauncher.class::isInstance)
                .map(QueueLauncher.class::cast);
    }

    /** Whether this model, asked for a run with that ticket, would attach to its job. */
    public boolean owns(QueueLauncher.Submitted job) {
        QueueLauncher.Ticket ticket = job.ticket();
        return queue().filter(queue ->
                        queue.model().equals(ticket.model()) && ticket.values().length == simulation.inputCount())
                .map(queue -> queue.folderOf(command().orElseThrow().call(ticket.run(), ticket.values())))
                .filter(job.folder()::equals)
                .isPresent();
    }

    /** How many runs should be able to wait for their programs at once, whatever the cores; zero if that is not known. */
    public int waitingRuns() {
        int stated = ExternalModel.of(simulation.model())
                .map(ExternalModel::concurrency)
                .orElse(0);
        return stated == 0 && queue().isPresent() ? USUAL_QUEUED : stated;
    }

    private Optional<CommandModel> command() {
        return ScreenedModel.unwrap(simulation.model()) instanceof CommandModel command
                ? Optional.of(command)
                : Optional.empty();
    }

    /** The study's goals, checked against the model. */
    public Tradeoff tradeoff(Study study) {
        if (simulation.space().chosen().size() == 0) {
            throw new InputException("there is no design variable; analyze studies a model that has none");
        }
        Tradeoff tradeoff = GoalBlock.tradeoff(study, simulation.columns()::contains);
        simulation.deriving(tradeoff.statistics());
        tradeoff.goals()
                .forEach(
                        goal -> goal.requireRandomWhereNeeded(simulation.space().names()));
        space(tradeoff.first().constraints());
        return tradeoff;
    }

    /** The designs at which the model may be run, for a verb that needs no objective. */
    public DesignSpace space(Study study) {
        DesignSpace space = space(GoalBlock.constraints(study, study.unrecorded(), simulation.columns()::contains));
        if (!space.equals(simulation.space())) {
            study.root().list("subject-to");
        }
        return space;
    }

    /** A command is never run on a design that is known to break a bound. */
    private DesignSpace space(List<Constraint> constraints) {
        DesignSpace space = simulation.spaceWithin(constraints);
        for (Constraint constraint : constraints) {
            int k = space.chosen().names().indexOf(constraint.statistic().name());
            if (external() && k >= 0 && constraint.violation(space.start()[k]) > 0) {
                throw new InputException("no design within the bounds meets " + Text.quote(constraint.text())
                        + "; widen the bounds, or ease it");
            }
        }
        return space;
    }

    /** Whether the model is a command, so that each run starts a process. */
    public boolean external() {
        return command().isPresent();
    }
}
