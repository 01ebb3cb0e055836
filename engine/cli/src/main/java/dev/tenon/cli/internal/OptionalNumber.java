package dev.tenon.cli.internal;

import java.util.Map;
import java.util.Stack;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Keeps an option whose number may be left out from taking the file's name that follows it. */
final class OptionalNumber implements IParameterPreprocessor {
    @Override
    @SuppressWarnings("JdkObsolete")
    public boolean preprocess(Stack<String> rest, CommandSpec command, ArgSpec option, Map<String, Object> parsed) {
        boolean attached = "=".equals(parsed.get("separator"));
        if (!attached && (rest.isEmpty() || !rest.peek().matches("-?\\d[\\d.,_]*"))) {
            rest.push(((OptionSpec) option).fallbackValue());
        }
        return false;
    }
}
