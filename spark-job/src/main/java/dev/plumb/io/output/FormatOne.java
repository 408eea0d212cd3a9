package dev.plumb.io.output;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plumb.gp.regression.BatchShifts;
import dev.plumb.gp.regression.CovarianceFunction;
import dev.plumb.gp.regression.GpMixture;
import dev.plumb.gp.regression.GpPosterior;
import dev.plumb.gp.regression.Trend;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.surrogate.response.LackOfFit;
import dev.plumb.surrogate.response.ResponseForm;
import dev.plumb.surrogate.response.ResponseModel;
import dev.plumb.surrogate.response.Warp;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** Brings the records of a surrogate saved in format 1 into today's, which then predict the same. */
final class FormatOne {
    /** How far format 1 let the log of the noise stray from its level. */
    private static final double NOISE_REACH = 3;

    private FormatOne() {}

    /** Supplies the components that format 1 lacks, outside its response models. */
    static void complete(JsonNode records) {
        for (String path : List.of("/surrogate/runs/space", "/surrogate/encoding")) {
            if (records.at(path) instanceof ObjectNode node) {
                node.putArray("exemptions");
            }
        }
        if (records.at("/surrogate") instanceof ObjectNode node) {
            node.putObject("assumptions").put("exact", false).putObject("ranges");
        }
    }

    /** Reads response models as format 1 wrote them. */
    static JsonDeserializer<ResponseModel> responseModels() {
        return new JsonDeserializer<>() {
            @Override
            public ResponseModel deserialize(JsonParser json, DeserializationContext context) throws IOException {
                return context.readValue(json, OldModel.class).upgraded();
            }
        };
    }

    private record OldModel(
            List<OldWarp> inputs,
            OldWarp warp,
            OldProcess location,
            OldProcess noise,
            double noiseLevel,
            double weighting,
            double[] residuals,
            double[] nodes,
            double[] levels,
            double heldOutCost,
            double heldOutError) {
        ResponseModel upgraded() {
            double unseen = location.covariance.shape == Shape.NONE ? 0 : Math.pow(residuals.length, -0.25);
            return new ResponseModel(
                    List.of(new ResponseForm(
                            inputs.stream().map(OldWarp::upgraded).toList(),
                            warp.upgraded(),
                            location.upgraded(),
                            noise.upgraded(),
                            noiseLevel,
                            -NOISE_REACH,
                            NOISE_REACH,
                            weighting,
                            LackOfFit.ofNoise(unseen),
                            residuals,
                            nodes,
                            BatchShifts.NONE)),
                    new double[] {1},
                    levels,
                    List.of(),
                    false);
        }
    }

    private record OldWarp(int side, double origin, double knee, double mean, double sd) {
        Warp upgraded() {
            return new Warp(side, origin, knee, Double.MAX_VALUE, mean, sd);
        }
    }

    private record OldProcess(
            OldCovariance covariance, Matrix centres, double[] weights, Matrix removed, Matrix restored, double scale) {
        GpMixture upgraded() {
            return new GpMixture(
                    List.of(new GpPosterior(covariance.upgraded(), centres, weights, removed, restored, scale)));
        }
    }

    /** A line alone; or that with squares and a squared-exponential part, or a Matérn 5/2 part. */
    private enum Shape {
        NONE,
        SMOOTH,
        ROUGH
    }

    /** The logs are of the curved, linear and square parts' variances, then of each length scale; the tilts follow. */
    private record OldCovariance(Shape shape, double[] logs) {
        CovarianceFunction upgraded() {
            int inputs = (logs.length - 3) / 2;
            double curved = Math.exp(logs[0] / 2);
            double linear = Math.exp(logs[1]);
            double square = shape == Shape.NONE ? 0 : Math.exp(logs[2]);
            return new CovarianceFunction(
                    new Trend(
                            Math.sqrt(1 + linear),
                            Vectors.filled(inputs, Math.sqrt(linear / inputs)),
                            Vectors.filled(inputs, Math.sqrt(square / inputs)),
                            new double[inputs],
                            0,
                            List.of()),
                    shape == Shape.SMOOTH ? curved : 0,
                    shape == Shape.ROUGH ? curved : 0,
                    2,
                    Vectors.of(inputs, k -> Math.exp(-logs[3 + k])),
                    Arrays.copyOfRange(logs, 3 + inputs, logs.length));
        }
    }
}
