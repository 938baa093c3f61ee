// Names each page by its import path, and leaves out the tables that only repeat a signature.

import { Converter, ReflectionKind } from 'typedoc';
import { MarkdownTheme, MarkdownThemeContext } from 'typedoc-plugin-markdown';

const IMPORT_PATHS = {
  core: 'hardbytes',
  'text/charsets': 'hardbytes/charsets',
  'text/encoding': 'hardbytes/encoding',
};

class Context extends MarkdownThemeContext {
  constructor(...args) {
    super(...args);
    const { partials } = this;
    partials.signature = (model, { accessor, headingLevel, multipleSignatures }) => {
      const comment = model.comment ?? (multipleSignatures ? undefined : model.parent.comment);
      const title = partials.signatureTitle(model, { accessor });
      return comment ? `${title}\n\n${partials.comment(comment, { headingLevel })}` : title;
    };
    partials.accessor = ({ getSignature }, { headingLevel }) =>
      partials.signature(getSignature, { accessor: 'get', headingLevel });
    partials.inheritance = () => '';
    partials.hierarchy = () => '';
  }
}

class Theme extends MarkdownTheme {
  getRenderContext(page) {
    return new Context(this, page, this.application.options);
  }
}

export function load(app) {
  app.renderer.defineTheme('hardbytes', Theme);
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getReflectionsByKind(ReflectionKind.Module)) {
      module.name = IMPORT_PATHS[module.name] ?? `hardbytes/${module.name}`;
    }
    for (const reflection of project.getReflectionsByKind(ReflectionKind.All)) {
      if (reflection.kindOf(ReflectionKind.ClassOrInterface)) {
        reflection.typeParameters = undefined;
        reflection.extendedBy = undefined;
      }
    }
  });
}
