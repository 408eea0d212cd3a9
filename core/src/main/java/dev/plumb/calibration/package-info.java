/** Bayesian calibration: the parameters of a model that some measurements allow. Start with {@link dev.plumb.calibration.Calibration}. */
package dev.plumb.calibration;
