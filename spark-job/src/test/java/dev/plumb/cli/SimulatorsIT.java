package dev.plumb.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.Cli;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's examples for CalculiX and ngspice, which must be installed. */
class SimulatorsIT {
    @TempDir
    Path folder;

    private JsonNode solve(String study) {
        Cli.run("solve %s --out %s", Cli.EXAMPLES.resolve(study), folder).succeeded();
        return Cli.result(folder).path("optimum");
    }

    /** A tapered Timoshenko beam under the 0.9999 quantile of load over modulus, 0.09627, needs a volume of 617,400. The coarse mesh would need far less. */
    @Test
    void theBracketIsAsLightAsBeamTheoryAllows() {
        assertEquals(1, solve("calculix/bracket.yaml").at("/objective/estimate").asDouble() / 617_400, 0.015);
    }

    /**
     * At 20 mA, Shockley's equation makes the voltage left over linear in three normal inputs, which gives 175.37
     * ohms.
     */
    @Test
    void theResistorIsJustLargeEnough() {
        assertEquals(175.6, solve("ngspice/led.yaml").at("/design/R").asDouble(), 0.25);
    }

    /** Importance sampling on Shockley's equation gives the ideality 2.064 ± 0.061, the bulk resistance 6.09 ± 0.38, and a resistor of 144.8 ohms. */
    @Test
    void theDiodeIsFittedAndThenGivenItsResistor() {
        Path study = Cli.EXAMPLES.resolve("ngspice/diode.yaml");
        Path fit = folder.resolve("fit");
        Cli.run("calibrate %s --out %s", study, fit).succeeded();
        JsonNode parameters = Cli.result(fit).path("parameters");
        assertEquals(2.064, parameters.at("/ideality/estimate").asDouble(), 0.015);
        assertEquals(0.061, parameters.at("/ideality/sd").asDouble(), 0.012);
        assertEquals(6.09, parameters.at("/bulk/estimate").asDouble(), 0.1);
        assertEquals(0.38, parameters.at("/bulk/sd").asDouble(), 0.07);
        Cli.run("solve %s --calibrated %s --out %s", study, fit, folder.resolve("led"))
                .succeeded();
        assertEquals(
                144.9, Cli.result(folder.resolve("led")).at("/optimum/design/R").asDouble(), 0.3);
    }

    /** The overshoot is 15% at a damping ratio of 0.5169, and that ratio is lognormal, which gives 230.4 ohms. */
    @Test
    void theStepResponseStaysInsideItsMask() {
        assertEquals(230.7, solve("ngspice/step.yaml").at("/design/R").asDouble(), 0.5);
    }
}
