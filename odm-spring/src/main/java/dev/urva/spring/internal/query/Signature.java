package dev.urva.spring.internal.query;

import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.data.expression.ValueEvaluationContextProvider;
import org.springframework.data.expression.ValueExpression;
import org.springframework.data.repository.query.Parameter;
import org.springframework.data.repository.query.Parameters;
import org.springframework.data.repository.query.ParametersParameterAccessor;
import org.springframework.data.repository.query.ValueExpressionDelegate;

/** The parameters of a query method. */
final class Signature {
    private final Parameters<?, ?> parameters;
    private final ValueExpressionDelegate expressions;
    private final List<Class<?>> bindable = new ArrayList<>();
    private final BitSet modifiers = new BitSet();

    Signature(Parameters<?, ?> parameters, ValueExpressionDelegate expressions) {
        this.parameters = parameters;
        this.expressions = expressions;
        for (Parameter parameter : parameters.getBindableParameters()) {
            modifiers.set(bindable.size(), SpringDataMongo.isModifier(parameter.getType()));
            bindable.add(parameter.getType());
        }
    }

    List<Class<?>> valueTypes() {
        return bindable.stream()
                .filter(type -> !SpringDataMongo.isModifier(type))
                .toList();
    }

    Function<CallArguments, @Nullable Object> expression(String text) {
        ValueExpression expression = expressions.parse(text);
        ValueEvaluationContextProvider contexts = expressions.createValueContextProvider(parameters);
        return call -> expression.evaluate(
                contexts.getEvaluationContext(call.all().toArray(), expression.getExpressionDependencies()));
    }

    CallArguments call(@Nullable Object[] arguments) {
        ParametersParameterAccessor accessor = new ParametersParameterAccessor(parameters, arguments);
        CallArguments call =
                new CallArguments(accessor, Arrays.asList(arguments), new ArrayList<>(), new ArrayList<>());
        for (int i = 0; i < bindable.size(); i++) {
            Object value = accessor.getBindableValue(i);
            if (!modifiers.get(i)) {
                call.values().add(value);
            } else if (value != null) {
                call.modifiers().add(value);
            }
        }
        return call;
    }
}
