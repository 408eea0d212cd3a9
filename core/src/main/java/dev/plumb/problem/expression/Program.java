package dev.plumb.problem.expression;

import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Some results of a tape, compiled to bytecode. No text of a formula enters the class: only numbers, array indices and
 * calls to {@link Arithmetic}. A long tape is cut into pieces that the JIT will inline and compile.
 */
final class Program {
    /** Steps in one compiled method, few enough for the JIT; heuristic. */
    private static final int STEPS_PER_PIECE = 200;

    private static final double[] NO_SCRATCH = {};

    // Local variable slots.
    private static final int INPUTS = 1;
    private static final int SCRATCH = 2;
    private static final int OUTPUTS = 3;
    private static final int TABLE = 4;
    private static final int FIRST_VALUE = 5;

    /** One compiled run of steps. Values that a later piece needs go through the scratch array. */
    interface Piece {
        void run(double[] inputs, double[] scratch, double[] outputs, double[] table);
    }

    private final Piece[] pieces;
    private final int steps;
    private final double[] table;

    Program(Tape tape, int[] results) {
        boolean[] live = new boolean[tape.size()];
        Arrays.stream(results).forEach(result -> live[result] = true);
        for (int index = live.length - 1; index >= 0; index--) {
            if (live[index]) {
                tape.get(index).operands().forEach(operand -> live[operand] = true);
            }
        }
        int[] order =
                IntStream.range(0, live.length).filter(index -> live[index]).toArray();
        steps = order.length;
        table = tape.table();
        Map<Integer, List<Integer>> outputs =
                IntStream.range(0, results.length).boxed().collect(Collectors.groupingBy(r -> results[r]));
        pieces = IntStream.range(0, (steps + STEPS_PER_PIECE - 1) / STEPS_PER_PIECE)
                .mapToObj(piece -> define(code -> emit(code, tape, order, piece * STEPS_PER_PIECE, outputs)))
                .toArray(Piece[]::new);
    }

    int steps() {
        return steps;
    }

    void run(double[] inputs, double[] outputs) {
        double[] scratch = pieces.length > 1 ? new double[steps] : NO_SCRATCH;
        for (Piece piece : pieces) {
            piece.run(inputs, scratch, outputs, table);
        }
    }

    private static void emit(
            MethodVisitor code, Tape tape, int[] order, int from, Map<Integer, List<Integer>> outputs) {
        int to = Math.min(order.length, from + STEPS_PER_PIECE);
        for (int position = from; position < to; position++) {
            Tape.Step step = tape.get(order[position]);
            for (int operand : step.operands()) {
                int source = Arrays.binarySearch(order, operand);
                if (source >= from) {
                    code.visitVarInsn(Opcodes.DLOAD, FIRST_VALUE + 2 * (source - from));
                } else {
                    load(code, SCRATCH, source);
                }
            }
            switch (step.op()) {
                case INPUT -> load(code, INPUTS, (int) step.value());
                case CONSTANT -> code.visitLdcInsn(step.value());
                case LOOKUP -> {
                    code.visitVarInsn(Opcodes.ALOAD, TABLE);
                    code.visitLdcInsn((int) step.value());
                    code.visitMethodInsn(
                            Opcodes.INVOKESTATIC,
                            Type.getInternalName(Arithmetic.class),
                            step.op().word(),
                            "(DD[DI)D",
                            false);
                }
                default ->
                    code.visitMethodInsn(
                            Opcodes.INVOKESTATIC,
                            Type.getInternalName(Arithmetic.class),
                            step.op() == Op.IF ? "choose" : step.op().word(),
                            "(" + "D".repeat(step.op().arity) + ")D",
                            false);
            }
            int slot = FIRST_VALUE + 2 * (position - from);
            code.visitVarInsn(Opcodes.DSTORE, slot);
            if (to < order.length) {
                store(code, SCRATCH, position, slot);
            }
            for (int r : outputs.getOrDefault(order[position], List.of())) {
                store(code, OUTPUTS, r, slot);
            }
        }
    }

    private static void load(MethodVisitor code, int array, int index) {
        code.visitVarInsn(Opcodes.ALOAD, array);
        code.visitLdcInsn(index);
        code.visitInsn(Opcodes.DALOAD);
    }

    private static void store(MethodVisitor code, int array, int index, int slot) {
        code.visitVarInsn(Opcodes.ALOAD, array);
        code.visitLdcInsn(index);
        code.visitVarInsn(Opcodes.DLOAD, slot);
        code.visitInsn(Opcodes.DASTORE);
    }

    private static Piece define(Consumer<MethodVisitor> body) {
        String object = Type.getInternalName(Object.class);
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        writer.visit(
                Opcodes.V17,
                Opcodes.ACC_FINAL,
                Type.getInternalName(Program.class) + "Piece",
                null,
                object,
                new String[] {Type.getInternalName(Piece.class)});
        method(writer, "<init>", "()V", code -> {
            code.visitVarInsn(Opcodes.ALOAD, 0);
            code.visitMethodInsn(Opcodes.INVOKESPECIAL, object, "<init>", "()V", false);
        });
        method(writer, "run", "([D[D[D[D)V", body);
        try {
            return (Piece) MethodHandles.lookup()
                    .defineHiddenClass(writer.toByteArray(), true)
                    .lookupClass()
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load a compiled formula", e);
        }
    }

    private static void method(ClassWriter writer, String name, String descriptor, Consumer<MethodVisitor> body) {
        MethodVisitor code = writer.visitMethod(Opcodes.ACC_PUBLIC, name, descriptor, null, null);
        body.accept(code);
        code.visitInsn(Opcodes.RETURN);
        code.visitMaxs(0, 0);
    }
}
