package dev.plumb.gp.regression;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;

/**
 * Several equally likely Gaussian processes, taken as one. Where they disagree, its error is larger than theirs.
 * Members with the same number of centres have the same centres.
 */
public record GpMixture(List<GpPosterior> members) implements GaussianProcess, Serializable {
    @Override
    public Prediction at(Matrix points) {
        Points shared = new Points(members.get(0).centres());
        Points prepared = new Points(points);
        List<Prediction> each = members.stream()
                .map(member -> member.at(
                        member.centres().rows() == shared.size() ? shared : new Points(member.centres()), prepared))
                .toList();
        double[] mean = new double[points.rows()];
        double[] variance = new double[points.rows()];
        for (Prediction one : each) {
            for (int i = 0; i < mean.length; i++) {
                mean[i] += one.mean()[i] / each.size();
            }
        }
        for (Prediction one : each) {
            for (int i = 0; i < mean.length; i++) {
                double gap = one.mean()[i] - mean[i];
                variance[i] += (one.variance()[i] + gap * gap) / each.size();
            }
        }
        return new Prediction(mean, variance);
    }

    @Override
    public double[] mean(Matrix points) {
        Points prepared = new Points(points);
        double[] mean = new double[points.rows()];
        for (GpPosterior member : members) {
            mean = Vectors.plus(
                    mean,
                    1.0 / members.size(),
                    member.covariance()
                            .between(new Points(member.centres()), prepared)
                            .transposeTimes(member.weights()));
        }
        return mean;
    }

    @Override
    public Matrix covariance(Matrix points) {
        Matrix gaps = Matrix.ofRows(
                        members.stream()
                                .map(member -> new GpMixture(List.of(member)).mean(points))
                                .toList(),
                        points.rows())
                .centred();
        Matrix sum = gaps.transposeTimes(gaps);
        members.forEach(member -> sum.addScaled(1, member.covariance(points)));
        return sum.scaled(1.0 / members.size());
    }

    /** About how many multiplications a prediction at one point takes. */
    public double work() {
        return members.stream()
                .mapToDouble(member -> Math.pow(member.centres().rows() + 60, 2))
                .sum();
    }
}
